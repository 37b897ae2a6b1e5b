"""Every family's recipes, found in its own folder."""

import importlib
import importlib.util
import pkgutil

from ... import models
from ...nulls.recipe import Recipe

SEED = 20_261_220


def _find_recipes() -> list[Recipe]:
    """In order of generation: those with a limit come last, as it may be another table's."""
    families = pkgutil.iter_modules(models.__path__, f"{models.__name__}.")
    names = [f"{family.name}.recipe" for family in families if family.ispkg]
    modules = [importlib.import_module(name) for name in names if importlib.util.find_spec(name)]
    recipes = [recipe for module in modules for recipe in module.RECIPES]
    return sorted(recipes, key=lambda recipe: recipe.limit is not None)


RECIPES = {recipe.table.name: recipe for recipe in _find_recipes()}
