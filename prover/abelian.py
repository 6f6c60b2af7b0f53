"""`python -m prover.abelian`."""

from .cli.abelian import app

if __name__ == "__main__":
    app(prog_name="abelian")
