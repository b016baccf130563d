"""The urn nears Hardy-Weinberg, and its mean allele frequency stays where it started."""

from kinband.engine.equilibrium import PAPER_STARTS, equilibrium

REPEATS = 10_000

if __name__ == "__main__":
    print("| start | distance after 0, 10, 100, 1,000 and 10,000 crosses | mean allele frequency, first and last |")
    print("|---|---|---|")
    for start in PAPER_STARTS:
        urn = equilibrium(start, repeats=REPEATS)
        rows = urn.frame().query("crosses != 1")
        first, last = rows.iloc[0], rows.iloc[-1]
        distances = ", ".join(f"{distance:.3f}" for distance in rows["distance"])
        alleles = f"{first['allele']:.3f}, {last['allele']:.3f} (standard error {last['allele_sd'] / REPEATS**0.5:.3f})"
        print(f"| {urn.label} | {distances} | {alleles} |")
