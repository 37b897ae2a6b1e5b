"""What this family's stored tables simulate."""

from ...kernels.lags import LagRule
from ...nulls.recipe import KERNEL, RICH, THIN_QUADRATIC, Recipe, lag_grid
from .statistic import PhillipsPerronProcedure

RECIPES = [
    Recipe(PhillipsPerronProcedure(LagRule()), lag_grid(20, 50_000), RICH),
    *(
        Recipe(
            PhillipsPerronProcedure(LagRule(), kernel=kernel),
            lag_grid(20, 16_000),
            KERNEL,
            thinning=THIN_QUADRATIC,
        )
        for kernel in ("parzen", "quadratic_spectral")
    ),
]
