"""The `abelian` command."""

from .console import VersionOption, new_app
from .design import design
from .families import families, integrate, sample
from .plot import plot
from .show import show
from .solve import solve

app = new_app()


@app.callback(no_args_is_help=True)
def main(version: VersionOption = False) -> None:
    """Explore Abelian integrals, design perturbations, and present certificates."""


for command in (families, integrate, sample, solve, design, plot, show):
    app.command()(command)
