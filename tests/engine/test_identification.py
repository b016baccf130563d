"""Unnamed samples held against simulated collections."""

from dataclasses import replace

import numpy as np
import pytest

from kinband.engine import MISSING, Accession, InputError, Scenario, identify, simulate
from kinband.engine.identification.bands import BandModel
from kinband.engine.identification.likelihoods import Model
from kinband.engine.identification.relationships import CLONE, ONE_PARENT, Rates
from kinband.engine.simulation.breeding import call_bands, cross, draw_founder
from support.reporting import Warnings


def grow(seed, **options):
    scenario, rng = Scenario(seed=seed, **options), np.random.default_rng([seed, 7])
    frequencies = rng.beta(1.2, 2.5, scenario.bands).clip(0.03, 0.9)
    return scenario, simulate(scenario, frequencies=frequencies), frequencies, rng


def samples(collection, calls):
    return replace(collection, accessions=tuple(Accession(f"s{n}") for n in range(len(calls))), calls=calls)


def test_plants_read_again_are_found_and_strangers_are_not():
    found, unmatched, parents = [], [], []
    for seed in range(3):
        scenario, grown, frequencies, rng = grow(seed)
        data, genes = grown.collection, grown.genotypes
        pairs = [set(rng.choice(data.ids, 2, replace=False)) for _ in range(10)]
        plants = [genes[id_] for id_ in data.ids]
        plants += [draw_founder(frequencies, grown.recombination, rng) for _ in range(50)]
        plants += [cross(*map(genes.get, sorted(pair)), grown.recombination, rng) for pair in pairs]
        rows = identify(data, samples(data, call_bands(plants, scenario, rng)))
        np.testing.assert_allclose(rows.p_same_clone + rows.p_seedling + rows.p_no_match, 1, atol=1e-6)
        found += list(rows.accession[:85] == list(data.ids))
        unmatched += list(rows.answer[85:135] == "no_match")
        named = [(row, pair) for row, pair in zip(rows[135:].itertuples(), pairs, strict=True) if row.parent1]
        parents += [{row.parent1, row.parent2} - {""} <= pair for row, pair in named]
    assert np.mean(found) >= 0.98 and np.mean(unmatched) >= 0.98
    assert len(parents) >= 20 and np.mean(parents) >= 0.9


def test_a_samples_label_and_the_order_of_its_bands_say_nothing():
    data = grow(3, size=30)[1].collection
    plain = samples(data, data.calls[[20]])
    turned = replace(
        plain,
        accessions=data.accessions[:1],
        bands=data.bands[::-1],
        primers=data.primers[::-1],
        calls=plain.calls[:, ::-1],
    )
    one, other = (identify(data, sample).drop(columns="sample") for sample in (plain, turned))
    assert one.equals(other) and one.accession[0] == data.ids[20]


def test_copies_are_named_together():
    data = grow(4, size=30)[1].collection
    twice = replace(data, accessions=(*data.accessions, Accession("twin")), calls=data.calls[[*range(30), 20]])
    row = identify(twice, samples(data, data.calls[[20]])).iloc[0]
    assert {row.accession, *row.copies} == {data.ids[20], "twin"} and row.probability > 0.99


def test_a_failed_lane_or_a_few_calls_name_no_plant():
    data = grow(5, size=30)[1].collection
    calls = np.array([np.zeros(168), np.full(168, MISSING), np.where(np.arange(168) < 5, data.calls[20], MISSING)])
    assert list(identify(data, samples(data, calls.astype(np.int8))).answer) == ["unclear"] * 3


def test_other_bands_are_named_or_refused():
    data, warnings = grow(6, size=30)[1].collection, Warnings()
    sample = samples(data, data.calls[[20]])
    rows = identify(data, replace(sample, bands=("other", *data.bands[1:])), reporter=warnings)
    assert rows.accession[0] == data.ids[20] and "other" in warnings.given[0]
    with pytest.raises(InputError, match="none of the collection's bands"):
        identify(data, replace(sample, bands=tuple(f"x{n}y" for n in range(168)), primers=("",) * 168))


def test_the_likelihood_of_a_parent_and_of_a_clone_against_a_sum_over_genotypes():
    calls = np.random.default_rng(0).choice([0, 1, MISSING], (9, 12), p=[0.45, 0.45, 0.1]).astype(np.int8)
    rates, sample = Rates(0.05, 0.02), calls[0][::-1]
    model = Model([BandModel(calls, np.arange(12), rates, rates)])
    near = model.shortlist(sample)

    shares = ((calls == 1).sum(axis=0) + 0.5) / ((calls != MISSING).sum(axis=0) + 1)
    null_frequencies = np.sqrt(1 - ((shares - rates.false_bands) / (1 - sum(rates))).clip(0.005, 0.995))

    def chance(call, carried):
        shown = 1 - rates.dropout if carried else rates.false_bands
        return 1 if call == MISSING else shown if call else 1 - shown

    for row, logs in zip(near.rows, model.weigh(sample, near).single, strict=True):
        clone = parent = 1.0
        for own, call, q in zip(calls[row], sample, null_frequencies, strict=True):
            weights = np.array([q * q, 2 * q * (1 - q), (1 - q) ** 2]) * [chance(own, g) for g in range(3)]
            weights /= weights.sum()
            null = sum(weights[g] * (1 - g / 2) * q for g in range(3))
            clone *= sum(weights[g] * chance(call, g) for g in range(3))
            parent *= null * chance(call, False) + (1 - null) * chance(call, True)
        np.testing.assert_allclose(logs[[CLONE, ONE_PARENT]], np.log([clone, parent]), rtol=1e-4)
