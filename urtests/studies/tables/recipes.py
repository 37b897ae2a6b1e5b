"""Every family's recipes, found in its own folder."""

import importlib
import importlib.util
import pkgutil
from types import ModuleType

from ... import models
from ...nulls.recipe import Recipe
from ...nulls.search_recipe import SearchRecipe

SEED = 20_261_220


def _recipe_modules() -> list[ModuleType]:
    families = pkgutil.iter_modules(models.__path__, f"{models.__name__}.")
    names = [f"{family.name}.recipe" for family in families if family.ispkg]
    return [importlib.import_module(name) for name in names if importlib.util.find_spec(name)]


def _find_recipes() -> list[Recipe]:
    """In order of generation: those with a limit come last, as it may be another table's."""
    recipes = [recipe for module in _recipe_modules() for recipe in module.RECIPES]
    return sorted(recipes, key=lambda recipe: recipe.limit is not None)


RECIPES = {recipe.table.name: recipe for recipe in _find_recipes()}
#: These are built after `RECIPES`, because their scores are read from those tables.
SEARCH_RECIPES: dict[str, SearchRecipe] = {
    recipe.table.name: recipe
    for module in _recipe_modules()
    for recipe in getattr(module, "SEARCH_RECIPES", ())
}
