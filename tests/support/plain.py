"""Plain NumPy and SciPy twins of the tuned kernels, written from the equations."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve
from scipy.special import exprel


def flow_matrix(mask, cell_km, log_affinity, diffusivity, axis):
    """dN/dt along one axis (0: west to east), by Scharfetter-Gummel fluxes between sea neighbours."""
    number = np.cumsum(mask).reshape(mask.shape) - 1
    if axis == 1:
        mask, number = mask.T, number.T
    linked = mask[:, :-1] & mask[:, 1:]
    first, second = number[:, :-1][linked], number[:, 1:][linked]
    rise = log_affinity[second] - log_affinity[first]
    rates = diffusivity / cell_km**2 / np.concatenate([exprel(-rise), exprel(rise)])
    into, out_of = np.concatenate([second, first]), np.concatenate([first, second])
    gains = sparse.csc_array((rates, (into, out_of)), shape=(mask.sum(), mask.sum()))
    return gains - sparse.diags_array(gains.sum(axis=0))


def move(numbers, mask, cell_km, log_affinity, diffusivity, years, step):
    for axis in (step % 2, 1 - step % 2):
        flow = flow_matrix(mask, cell_km, log_affinity, diffusivity, axis)
        numbers = spsolve(sparse.csc_array(sparse.eye_array(len(numbers)) - years * flow), numbers)
    return numbers


def expected_effort(score, area, spots):
    """By an exact sort, with ties sharing by area."""
    _, rank = np.unique(score, return_inverse=True)
    tied_area = np.bincount(rank, area)
    chance = np.diff((np.cumsum(tied_area) / area.sum()) ** spots, prepend=0)
    return chance[rank] * area / tied_area[rank]


def baranov(numbers, natural, fishing, selectivity):
    """The survivors, the mean numbers, and each fleet's catch in numbers."""
    by_fleet = fishing[:, :, None] * selectivity[:, None, :]
    total = natural + by_fleet.sum(axis=0)
    mean = numbers * exprel(-total)
    return numbers * np.exp(-total), mean, by_fleet * mean


def textbook_stock(species, mortality, half_catch_cm, shape=10, steepness=0.75, maturity_cm=None):
    """Depletion, and catch over unfished biomass, of a well-mixed stock with a plus group, in small steps."""

    def per_recruit(fishing):
        step = 1 / 500
        age = np.arange(1, 120, step) + step / 2
        age = np.where(age > species["max_age"], species["max_age"] + age % 1, age)
        length = species["linf_cm"] * (1 - np.exp(-species["k_per_year"] * age))
        caught = fishing / (1 + (half_catch_cm / length) ** shape)
        deaths = (species["natural_mortality"] + caught) * step
        weight = np.exp(deaths / 2 - np.cumsum(deaths)) * length**3 * step
        mature = 1 / (1 + ((maturity_cm or 0.55 * species["linf_cm"]) / length) ** 10)
        return weight.sum(), weight @ mature, weight @ caught

    unfished, unfished_spawning, _ = per_recruit(0)
    _, spawning, catch = per_recruit(mortality)
    ratio = spawning / unfished_spawning
    recruits = (4 * steepness * ratio - (1 - steepness)) / ((5 * steepness - 1) * ratio)
    return recruits * ratio, recruits * catch / unfished
