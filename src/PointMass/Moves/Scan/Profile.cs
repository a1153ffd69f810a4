using PointMass.Distributions;
using PointMass.Graph;

namespace PointMass.Moves;

/// <summary>A range of a parameter that a deep valley parts from the rest, its peak, and its share of the mass.</summary>
internal sealed record Mode(double From, double To, double Peak, double Weight);

/// <summary>
/// A parameter's approximate log density over its whole range, at uneven points on its unconstrained scale. Each point stands for
/// the cell that reaches half way to its neighbours. A discrete parameter has a point at each value. Immutable.
/// </summary>
internal sealed class Profile
{
    // Peaks are separate modes if the valley between them lies this far below the lower.
    private const double ValleyDepth = 4;

    // A shelf is at least this wide. It counts at any depth, since with its partners held that grows with the data.
    private const double ShelfWidth = 3;

    private const double PlateauInPeaks = 10, DeepestPlateau = 150;

    private readonly double[] weights;

    // The first of the highest points.
    private readonly int highest;

    /// <param name="points">In rising order; at least two.</param>
    /// <param name="heights">At each: finite or -infinity, and not all the latter.</param>
    /// <param name="isDiscrete">Whether the points are all the values.</param>
    public Profile(double[] points, double[] heights, bool isDiscrete)
    {
        (Points, Heights, IsDiscrete) = (points, heights, isDiscrete);
        Edges = new double[points.Length + 1];
        (Edges[0], Edges[^1]) = ((1.5 * points[0]) - (0.5 * points[1]), (1.5 * points[^1]) - (0.5 * points[^2]));
        for (int i = 1; i < points.Length; i++)
        {
            Edges[i] = (points[i - 1] + points[i]) / 2;
            highest = heights[i] > heights[highest] ? i : highest;
        }

        weights = Weights(power: 1);
        Modes = isDiscrete ? [.. points.Select((point, i) => new Mode(Edges[i], Edges[i + 1], point, weights[i]))] : FindModes();
    }

    public double[] Points { get; }

    public double[] Heights { get; }

    /// <summary>For each point, where each partner is best on its unconstrained scale; empty if the partners are held.</summary>
    public double[][] Ridge { get; init; } = [];

    public double[] Edges { get; }

    public bool IsDiscrete { get; }

    public Mode[] Modes { get; }

    /// <summary>The share of the mass that lies outside the heaviest mode.</summary>
    public double MassInOtherModes => 1 - Modes.Max(mode => mode.Weight);

    /// <summary>
    /// The share that lies further from the peak than a normal law with its steeper side would reach: a shelf or a funnel.
    /// </summary>
    public double MassInLongTails
    {
        get
        {
            double reach = 2.5 * TwoSds();
            return weights.Where((_, i) => Math.Abs(Points[i] - Points[highest]) > reach).Sum();
        }
    }

    /// <summary>
    /// Whether the density levels off some way below its peak, as a vague prior on a precision makes it. With other parameters
    /// free to move, such a shelf may hold much more mass than it seems to.
    /// </summary>
    public bool HasShelf => IsLevel(ShelfWidth, leastDepth: 2, mostDepth: double.PositiveInfinity);

    /// <summary>Whether it is level for many times the width of its peak, at a depth that other unknowns might make up.</summary>
    public bool HasPlateau => IsLevel(Math.Max(ShelfWidth, PlateauInPeaks * TwoSds()), leastDepth: -1, DeepestPlateau);

    /// <summary>The cells' shares under a power of the density. Below 1, that spreads them.</summary>
    public double[] Weights(double power)
    {
        var masses = new double[Points.Length];
        for (int i = 0; i < masses.Length; i++)
        {
            masses[i] = Math.Exp(power * (Heights[i] - Heights[highest])) * (Edges[i + 1] - Edges[i]);
        }

        double total = masses.Sum();
        return Array.ConvertAll(masses, mass => mass / total);
    }

    /// <summary>The cells' shares under a law that gives each decade of the distance from the peak the same mass.</summary>
    public double[] WeightsByDistance()
    {
        double[] masses = [.. Points.Select((point, i) => !double.IsFinite(Heights[i]) ? 0
            : (Edges[i + 1] - Edges[i]) / (Edges[i + 1] - Edges[i] + Math.Abs(point - Points[highest])))];
        double total = masses.Sum();
        return Array.ConvertAll(masses, mass => mass / total);
    }

    /// <summary>The cell that holds a point; -1 outside them all.</summary>
    public int CellOf(double point)
    {
        int found = Array.BinarySearch(Edges, point), cell = found >= 0 ? found : ~found - 1;
        return cell < Points.Length ? cell : -1;
    }

    /// <summary>Of a normal law with the steeper side of the peak, whose density falls by 2 at two standard deviations.</summary>
    private double TwoSds()
    {
        double least = double.PositiveInfinity;
        for (int i = 0; i < Points.Length; i++)
        {
            least = Heights[i] < Heights[highest] - 2 ? Math.Min(least, Math.Abs(Points[i] - Points[highest])) : least;
        }

        return least;
    }

    /// <summary>Whether the log density stays within 1 over some width, from a point within a range of depths.</summary>
    private bool IsLevel(double width, double leastDepth, double mostDepth)
    {
        for (int i = 0; i < Points.Length && !IsDiscrete; i++)
        {
            bool isInRange = Heights[highest] - Heights[i] is var depth && depth > leastDepth && depth < mostDepth;
            for (int j = i; isInRange && j < Points.Length && Math.Abs(Heights[j] - Heights[i]) < 1; j++)
            {
                if (Points[j] - Points[i] > width)
                {
                    return true;
                }
            }
        }

        return false;
    }

    private Mode[] FindModes()
    {
        var modes = new List<Mode>();
        int first = 0, peak = 0, valley = 0;
        for (int i = 1; i < Points.Length; i++)
        {
            if (Math.Min(Heights[peak], Heights[i]) > Heights[valley] + ValleyDepth)
            {
                modes.Add(new Mode(Edges[first], Edges[valley], Points[peak], weights[first..valley].Sum()));
                (first, peak, valley) = (valley, i, i);
            }

            (peak, valley) = Heights[i] > Heights[peak] ? (i, i) : (peak, Heights[i] < Heights[valley] ? i : valley);
        }

        return [.. modes, new Mode(Edges[first], Edges[^1], Points[peak], weights[first..].Sum())];
    }
}
