"""The `abelian` command."""

from ..console import new_app
from .design_command import design
from .family_commands import families, integrate, sample
from .plot_command import plot
from .show_command import show
from .solve_command import solve

app = new_app()


@app.callback(no_args_is_help=True)
def main() -> None:
    """Explore Abelian integrals, design perturbations, and present certificates."""


for command in (families, integrate, sample, solve, design, plot, show):
    app.command()(command)
