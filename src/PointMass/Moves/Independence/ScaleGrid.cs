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

/// <summary>Cells side by side, and the centre of the first.</summary>
internal sealed record ScaleCells(double Origin, ScaleCell[] Each);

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

    // By cell: the mode, and the derivative there, on the scale on which each unknown is proposed.
    private double[][] centres = [], stretches = [];
    private double[] weights = [], logHeights = [];

    public Unknown[] Unknowns => unknowns;

    public ScaleCells Cells
    {
        get => new(origin, cells);
        set => Take(value);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Draw(double[] values, RandomStream random)
    {
        int cell = Weights.Draw(random, weights), widened = random.Uniform() < WideShare ? random.Below(size) : -1;
        values[unknowns[size].Slot] = transforms[size].FromFree(origin + (CellWidth * (cell + random.Uniform() - 0.5)));
        for (int i = 0; i < size; i++)
        {
            scores[i] = (i == widened ? Widening : 1) * random.Normal();
        }

        var (logDensity, factor) = (logHeights[cell] + LogDensityOfScores(), cells[cell].Factor);
        for (int i = size - 1; i >= 0; i--)
        {
            double deviation = scores[i] / factor[i * (size + 1)], drawn = centres[cell][i] + (deviation * stretches[cell][i]);
            values[unknowns[i].Slot] = IsBounded(i) ? drawn : transforms[i].FromFree(drawn);
            Spans.AddScaled(scores, -deviation, factor.AsSpan(i * size, i));
        }

        return logDensity - LogJacobian(values);
    }

    /// <summary>Beyond the grid it is -infinity, so a chain that other moves took there stays.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double LogDensity(double[] values)
    {
        double place = Math.Floor(((transforms[size].ToFree(values[unknowns[size].Slot]) - origin) / CellWidth) + 0.5);
        if (!(place >= 0 && place < cells.Length))
        {
            return double.NegativeInfinity;
        }

        int cell = (int)place;
        Array.Clear(scores);
        for (int i = 0; i < size; i++)
        {
            double value = values[unknowns[i].Slot], drawn = IsBounded(i) ? value : transforms[i].ToFree(value);
            Spans.AddScaled(scores, (drawn - centres[cell][i]) / stretches[cell][i], cells[cell].Factor.AsSpan(i * size, i + 1));
        }

        return logHeights[cell] + LogDensityOfScores() - LogJacobian(values);
    }

    private void Take(ScaleCells fitted)
    {
        (origin, cells) = fitted;
        centres = [.. cells.Select(cell => cell.Mode.Select(CentreOf).ToArray())];
        stretches = [.. centres.Select(cell => cell.Select(StretchAt).ToArray())];
        double highest = cells.Max(cell => cell.LogMass);
        weights = Array.ConvertAll(cells, cell => Math.Exp(cell.LogMass - highest));
        logHeights = [.. cells.Zip(stretches, (cell, stretch) =>
            cell.LogMass - highest + Enumerable.Range(0, size).Sum(i => Math.Log(cell.Factor[i * (size + 1)] / stretch[i])))];
    }

    /// <summary>Of the unknowns that are proposed on their unconstrained scales. NaN if any unknown is out of bounds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double LogJacobian(double[] values)
    {
        double total = 0;
        for (int i = 0; i <= size; i++)
        {
            double value = values[unknowns[i].Slot];
            if (!transforms[i].Contains(value))
            {
                return double.NaN;
            }

            total += i < size && IsBounded(i) ? 0 : transforms[i].LogJacobian(value);
        }

        return total;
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

    private double CentreOf(double free, int i) => IsBounded(i) ? transforms[i].FromFree(free) : free;

    private double StretchAt(double centre, int i) => IsBounded(i) ? transforms[i].Jacobian(centre) : 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsBounded(int i) => double.IsFinite(transforms[i].Upper - transforms[i].Lower);
}
