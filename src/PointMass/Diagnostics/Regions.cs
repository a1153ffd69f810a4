using PointMass.Draws;
using PointMass.Sampling;
using static System.FormattableString;

namespace PointMass.Diagnostics;

/// <summary>Finds chains that have settled in different regions of the posterior, and names those that are stranded.</summary>
internal static class Regions
{
    // Chains whose median log densities lie this many of their own standard deviations apart are in different regions.
    private const double DensityGap = 2;

    // So are steady chains whose medians of a monitored value lie this many apart. The values with the highest R-hats are tried.
    private const double ValueGap = 6, SuspectRHat = 1.1;
    private const int MostSuspects = 8;

    // A chain that is only drifting has batch means that vary by more than this share of its sd.
    private const double MostDriftIfSteady = 0.6;
    private const int Batches = 10;

    /// <param name="draws">Of all chains.</param>
    /// <param name="summaries">Of those draws.</param>
    /// <param name="scalesOf">Names the variables that a chain holds on another scale, since those change its density.</param>
    /// <param name="massOf">Null if it is not known.</param>
    public static IEnumerable<Doubt> Compare(
        IDraws draws, IReadOnlyList<NodeSummary> summaries, Func<int, string> scalesOf, Func<int, ChainMass?> massOf)
    {
        if (draws.DrawsPerChain < Doubts.FewestDraws)
        {
            return [];
        }

        Place[] PlacesIn(int column) => [.. ChainColumns.Read(draws, column).Select((own, i) => Place.Of(i + 1, own))];
        var inValues = summaries.Where(node => node.RHat > SuspectRHat).OrderByDescending(node => node.RHat).Take(MostSuspects)
            .Select(node => new Split(node.Name, PlacesIn(draws.Columns.ColumnOf(node.Name)), (a, b) =>
                a.IsSteady && b.IsSteady && Math.Abs(a.Median - b.Median) > ValueGap * Math.Max(a.Sd, b.Sd)));
        var inDensity = new Split("the log density", PlacesIn(column: 0), (a, b) => scalesOf(a.Chain) == scalesOf(b.Chain)
            && Math.Abs(a.Median - b.Median) > DensityGap * Math.Max(1, Math.Max(a.Sd, b.Sd)));
        return inValues.Append(inDensity).Where(split => split.Places.Any(split.IsApartFromSome)).Take(1)
            .Select(split => Explain(split, massOf));
    }

    private static Doubt Explain(Split split, Func<int, ChainMass?> massOf)
    {
        var best = split.Places.Where(split.IsApartFromSome).MaxBy(place => massOf(place.Chain)?.Log ?? double.MinValue)!;
        Place[] others = Array.FindAll(split.Places, place => split.AreApart(place, best));
        double Shortfall(Place place) => (massOf(best.Chain), massOf(place.Chain)) is ({ } greater, { } own)
            && greater.Log - own.Log > greater.Error + own.Error ? greater.Log - own.Log : 0;
        Place[] stranded = Array.FindAll(others, place => Shortfall(place) > 0);
        var other = stranded.MinBy(Shortfall) ?? others[0];
        string where = Invariant($"{split.Name} is about {other.Median:G4} in chain {other.Chain}, ")
            + Invariant($"and {best.Median:G4} in chain {best.Chain}");
        if (stranded.Length < others.Length)
        {
            return new Doubt(
                "the chains are in different regions of the posterior",
                $"The chains have settled apart: {where}. It is not clear which region holds more of the posterior.",
                "More draws are unlikely to help. Use priors that rule out the region that makes no sense, or fit each with "
                + "bounds of its own.");
        }

        string names = stranded.Length == 1
            ? Invariant($"chain {other.Chain} is")
            : Invariant($"chains {string.Join(", ", stranded[..^1].Select(place => place.Chain))} and {stranded[^1].Chain} are");
        return new Doubt(
            $"{names} stranded",
            Invariant($"The region of chain {other.Chain} has roughly 1e-{Math.Ceiling(Shortfall(other) / Math.Log(10)):F0} ")
            + Invariant($"of the mass of chain {best.Chain}'s: {where}."),
            Invariant($"More draws will not help. Fit again with starting values like the draws of chain {best.Chain}, ")
            + "or with priors that rule the other region out.");
    }

    /// <summary>Where one chain lies in one column.</summary>
    private sealed record Place(int Chain, double Median, double Sd, bool IsSteady)
    {
        public static Place Of(int chain, double[] draws)
        {
            double sd = ChainColumns.Sd(draws);
            double[] means = [.. draws.Chunk(draws.Length / Batches).Take(Batches).Select(batch => batch.Average())];
            return new(chain, ChainColumns.Median(draws), sd, ChainColumns.Sd(means) <= MostDriftIfSteady * sd);
        }
    }

    private sealed record Split(string Name, Place[] Places, Func<Place, Place, bool> AreApart)
    {
        public bool IsApartFromSome(Place place) => Array.Exists(Places, other => AreApart(place, other));
    }
}
