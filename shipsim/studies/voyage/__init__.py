"""One scenario, sailed as often as it takes. Start at `passage`.

`arrival` and `speed_choice` meet a deadline; `seaway` and `weather_met` report on the weather.
`replay` follows a log: `log_periods` reads what the ship was doing, `segmentation` averages it,
`log_setting` fits the scenario to it, `log_weather` looks its positions up in weather files, and
`log_orders` and `track` give the orders.
"""
