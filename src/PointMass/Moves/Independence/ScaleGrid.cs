using System.Runtime.CompilerServices;
using PointMass.Distributions;
using PointMass.Graph;
using PointMass.Numerics;

namespace PointMass.Moves;

/// <summary>A normal approximation given one value of a scale.</summary>
/// <param name="LogMass">Laplace's estimate of the log marginal density of that value.</param>
/// <param name="Mode">Of the other unknowns, on their unconstrained scales.</param>
/// <param name="Factor">The lower Cholesky factor of their precision, row after row with the zeros.</param>
internal sealed record ScaleCell(double LogMass, double[] Mode, double[] Factor);

/// <summary>
/// A proposal for a model with random effects: their scale from a grid over its marginal, and all else from a normal law about
/// its mode in that cell. It crosses the funnel of a small scale in one step. Not thread-safe.
/// </summary>
/// <remarks>
/// An unknown between two bounds is proposed on its own scale, by the tangent to its logit at the mode. On the logit, a
/// probability that may be near 1 has a long curved tail, in which the chain would stick.
/// </remarks>
/// <param name="unknowns">All of them, with the scale last.</param>
internal sealed class ScaleGrid(Unknown[] unknowns) : IProposal
{
    /// <summary>On the scale's log or logit. Within a cell, the effects' spread then changes too little to cost much.</summary>
    public const double CellWidth = 0.18;

    // In this share of the draws, one standard score is widened. A long tail is usually in one direction, which the common scale
    // of a multivariate t would seldom reach.
    private const double WideShare = 0.5, Widening = 2.5;

    private readonly int size = unknowns.Length - 1;
    private readonly UnconstrainingTransform[] transforms = Array.ConvertAll(unknowns, UnconstrainingTransform.Of);
    private readonly double[] scores = new double[unknowns.Length - 1];
    private double origin;
    private ScaleCell[] cells = [];
    private double[][] centres = [];
    private double[] weights = [], logHeights = [];

    public Unknown[] Unknowns => unknowns;

    /// <summary>The centre of the first cell, and then each cell's numbers.</summary>
    public double[] Numbers
    {
        get => [origin, .. cells.SelectMany(cell => cell.Mode.Prepend(cell.LogMass).Concat(cell.Factor))];
        set => Take(value[0], value[1..].Chunk(1 + size + (size * size))
            .Select(numbers => new ScaleCell(numbers[0], numbers[1..(1 + size)], numbers[(1 + size)..])));
    }

    public void Take(double firstCentre, IEnumerable<ScaleCell> fitted)
    {
        (origin, cells) = (firstCentre, [.. fitted]);
        centres = Array.ConvertAll(cells, cell => cell.Mode.Select((free, i) => transforms[i].FromFree(free)).ToArray());
        double highest = cells.Max(cell => cell.LogMass);
        weights = Array.ConvertAll(cells, cell => Math.Exp(cell.LogMass - highest));
        logHeights = Array.ConvertAll(
            cells, cell => cell.LogMass - highest + Enumerable.Range(0, size).Sum(i => Math.Log(cell.Factor[i * (size + 1)])));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Draw(double[] values, RandomStream random, double[] current, double[] proposed)
    {
        for (int i = 0; i < current.Length; i++)
        {
            current[i] = transforms[i].ToFree(values[unknowns[i].Slot]);
        }

        int number = Weights.Draw(random, weights);
        var (_, mode, factor) = cells[number];
        proposed[size] = origin + (CellWidth * (number + random.Uniform() - 0.5));
        int widened = random.Uniform() < WideShare ? random.Below(size) : -1;
        for (int i = 0; i < size; i++)
        {
            scores[i] = (i == widened ? Widening : 1) * random.Normal();
        }

        for (int i = size - 1; i >= 0; i--)
        {
            double deviation = scores[i] / factor[i * (size + 1)];
            double centre = centres[number][i];
            proposed[i] =
                IsBounded(i) ? transforms[i].ToFree(centre + (deviation * transforms[i].Jacobian(centre))) : mode[i] + deviation;
            Spans.AddScaled(scores, -deviation, factor.AsSpan(i * size, i));
        }
    }

    /// <summary>Beyond the grid it is -infinity, so a chain that other moves took there stays.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double LogDensity(double[] point)
    {
        double place = Math.Floor(((point[size] - origin) / CellWidth) + 0.5);
        if (!(place >= 0 && place < cells.Length))
        {
            return double.NegativeInfinity;
        }

        var (_, mode, factor) = cells[(int)place];
        Array.Clear(scores);
        double stretch = 1;
        for (int i = 0; i < size; i++)
        {
            double deviation = point[i] - mode[i];
            if (IsBounded(i))
            {
                double value = transforms[i].FromFree(point[i]), centre = centres[(int)place][i];
                deviation = (value - centre) / transforms[i].Jacobian(centre);
                stretch *= transforms[i].Jacobian(value) / transforms[i].Jacobian(centre);
            }

            Spans.AddScaled(scores, deviation, factor.AsSpan(i * size, i + 1));
        }

        return logHeights[(int)place] + Math.Log(stretch) + LogDensityOfScores();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double LogDensityOfScores()
    {
        const double Relief = (1 - (1 / (Widening * Widening))) / 2;
        double largest = 0, wide = 0;
        foreach (double score in scores)
        {
            largest = Math.Max(largest, Relief * score * score);
        }

        foreach (double score in scores)
        {
            wide += Math.Exp((Relief * score * score) - largest);
        }

        return largest - (Spans.Dot(scores, scores) / 2)
            + Math.Log(((1 - WideShare) * Math.Exp(-largest)) + (WideShare * wide / (Widening * size)));
    }

    private bool IsBounded(int i) => double.IsFinite(transforms[i].Upper - transforms[i].Lower);
}
