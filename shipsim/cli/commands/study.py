"""`study`."""

from typing import Annotated

import typer

import shipsim
from shipsim.cli import shared
from shipsim.cli.shared import Json, Out, Set

app = typer.Typer()


@app.command()
@shared.guarded
def study(
    file: Annotated[str, typer.Argument(help="A study file, or a bundled name.")],
    samples: Annotated[
        int | None, typer.Option(metavar="N", help="Default: the file's, or 256.")
    ] = None,
    seed: Annotated[
        int | None, typer.Option(metavar="S", help="Default: the file's, or 0.")
    ] = None,
    workers: Annotated[
        int | None, typer.Option(metavar="W", help="Local processes. Default: one for each core.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster instead.")
    ] = None,
    fresh: Annotated[
        bool, typer.Option("--fresh", help="Set the saved cases aside, and start again.")
    ] = False,
    saved: Annotated[
        bool, typer.Option("--saved", help="Run nothing, and report the cases that are saved.")
    ] = False,
    settings: Set = None,
    as_json: Json = False,
    out: Out = None,
) -> None:
    """Run a grid or an uncertainty study. If it is interrupted, run it again to resume."""
    from shipsim.files.locking import keeping_locks

    with keeping_locks():  # so that no other study comes between the cases and their report
        with shared.progress_bar("Running cases") as progress:
            result = shipsim.study(
                file,
                samples=samples,
                seed=seed,
                workers=workers,
                scheduler=scheduler,
                directory=out,
                fresh=fresh,
                saved=saved,
                overrides=shared.overrides(settings),
                progress=progress,
            )
        shared.finish(result, as_json, out)
