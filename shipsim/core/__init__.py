"""What components are made with: descriptions, notes, records, equations and the clock."""
