using System.Runtime.CompilerServices;
using PointMass.Graph;
using PointMass.Numerics;

namespace PointMass.Moves;

/// <summary>
/// A window of warm-up draws: running moments of every unknown, and the draws themselves for the tracked ones.
/// </summary>
internal sealed class DrawRecord
{
    private const double FewParameters = 20;

    private readonly int[] slots, confined;
    private readonly TrackedCoordinates tracked;
    private readonly GridLayer[] layers;
    private readonly PosteriorApproximation? earlier;
    private readonly List<double[]> draws = [];
    private readonly double[] first, distance, sums, squares, least, greatest;
    private readonly double[][] products;

    /// <param name="structure">The model.</param>
    /// <param name="tracked">The unknowns whose draws are kept.</param>
    /// <param name="earlier">What was learned before, as the yardstick for <see cref="Dispersions"/>.</param>
    public DrawRecord(ModelStructure structure, TrackedCoordinates tracked, PosteriorApproximation? earlier)
    {
        (layers, this.earlier, confined) = (structure.Layers, earlier, earlier?.Confined(structure.FreeEffects) ?? []);
        Dispersions = Array.ConvertAll(layers, _ => new List<double>());
        (slots, this.tracked) = ([.. structure.Graph.Unknowns.Select(unknown => unknown.Slot)], tracked);
        double[] New() => new double[slots.Length];
        (first, distance, sums, squares, least, greatest) = (New(), New(), New(), New(), New(), New());
        products = Array.ConvertAll(structure.JointParameters, _ => New());
    }

    public TrackedCoordinates Tracked => tracked;

    public int Count => draws.Count;

    /// <summary>For each real layer, at each draw: the log of how far its path strays from the mean path.</summary>
    public List<double>[] Dispersions { get; }

    /// <summary>The same for the effects with fixed priors that the data confine. Empty if there are none.</summary>
    public List<double> DispersionsOfEffects { get; } = [];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(double[] values)
    {
        // Moments are taken about the first draw, so that a level far from zero loses no digits.
        draws.Add(tracked.Read(values, new double[tracked.Count]));
        for (int i = 0; i < slots.Length; i++)
        {
            first[i] = Count == 1 ? values[slots[i]] : first[i];
            double away = distance[i] = values[slots[i]] - first[i];
            (sums[i], squares[i]) = (sums[i] + away, squares[i] + (away * away));
            (least[i], greatest[i]) = (double.MinNative(least[i], away), double.MaxNative(greatest[i], away));
        }

        for (int p = 0; p < products.Length; p++)
        {
            Spans.AddScaled(products[p], draws[^1][p] - draws[0][p], distance);
        }

        if (confined.Length > 0)
        {
            DispersionsOfEffects.Add(Dispersion(confined, values, earlier!));
        }

        for (int layer = 0; layer < layers.Length && earlier is not null; layer++)
        {
            Dispersions[layer].Add(layers[layer].Array.IsInteger ? 0 : Dispersion(layers[layer].Layer.Slots, values, earlier));
        }
    }

    /// <summary>The moments of the graph's unknown number <paramref name="i"/>.</summary>
    public (double Mean, double Variance, double Least, double Greatest) MomentsOf(int i)
    {
        double variance = Math.Max(0, (squares[i] - (sums[i] * sums[i] / Count)) / (Count - 1));
        return (first[i] + (sums[i] / Count), variance, first[i] + least[i], first[i] + greatest[i]);
    }

    /// <summary>The covariance of an unknown with a joint parameter, given that parameter's mean.</summary>
    public double CovarianceOf(int i, int parameter, double parameterMean) =>
        (products[parameter][i] - (sums[i] * (parameterMean - draws[0][parameter]))) / (Count - 1);

    /// <summary>The draws of a tracked unknown less their mean, from draw <paramref name="from"/> on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Centred(int i, out double mean, int from = 0)
    {
        var series = new double[Count - from];
        for (int draw = 0; draw < series.Length; draw++)
        {
            series[draw] = draws[from + draw][i] - draws[from][i];
        }

        double offset = Spans.Sum(series) / series.Length;
        for (int draw = 0; draw < series.Length; draw++)
        {
            series[draw] -= offset;
        }

        mean = draws[from][i] + offset;
        return series;
    }

    /// <summary>
    /// The draws that it takes to make one effective draw of the slowest unknown, judged from draw <paramref name="from"/>
    /// on. The slowest of many unknowns looks slower than it is, by chance, and is marked down for that.
    /// </summary>
    public double SlowestTime(int from = 0)
    {
        var states = new List<double>();
        double slowest = 1;
        for (int i = 0; i < tracked.Count; i++)
        {
            double[] series = Centred(i, out _, from);
            double variance = Spans.Dot(series, series) / series.Length;
            double timeIfStill = tracked.Unknowns[i].IsInteger ? 1 : series.Length;
            double time = tracked.IsTelling(i, variance) ? AutocorrelationTime(series) : timeIfStill;
            if (i < tracked.ParameterCount)
            {
                slowest = Math.Max(slowest, time);
            }
            else
            {
                states.Add(time);
            }
        }

        states.Sort();
        slowest = Math.Max(1, MarkedDown(slowest, among: tracked.ParameterCount / FewParameters));
        return states is [] ? slowest : Math.Max(slowest, MarkedDown(states[^(1 + (states.Count / 200))], among: states.Count));

        static double MarkedDown(double time, double among) => time / (1 + (0.2 * Math.Log(Math.Max(1, among))));
    }

    /// <summary>The widest gap that splits a tracked state's draws into two distinct groups, or 0 if there is none.</summary>
    public double GapBetweenModes(int i)
    {
        double[] sorted = Centred(i, out _);
        Array.Sort(sorted);
        int split = 1;
        for (int draw = 2; draw < sorted.Length; draw++)
        {
            split = sorted[draw] - sorted[draw - 1] > sorted[split] - sorted[split - 1] ? draw : split;
        }

        double gap = sorted[split] - sorted[split - 1], rest = sorted[^1] - sorted[0] - gap;
        return gap > 0.7 * rest && gap > (tracked.Unknowns[i].IsInteger ? 8 : 0) ? gap : 0;
    }

    /// <summary>
    /// A compromise, on the log scale, between the size of a path's deviations and the size of their steps. Cells should span the
    /// first and resolve the second.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Dispersion(int[] slots, double[] values, PosteriorApproximation approximation)
    {
        double size = 1e-300, steps = 1e-300, before = 0;
        foreach (int slot in slots)
        {
            double deviation = (values[slot] - approximation.Means[slot]) / approximation.Sds[slot];
            (size, steps, before) = (size + Math.Abs(deviation), steps + Math.Abs(deviation - before), deviation);
        }

        return (0.6 * Math.Log(size)) + (0.4 * Math.Log(steps));
    }

    /// <summary>Geyer's sum of pairs of autocorrelations, while they stay positive and keep falling.</summary>
    public static double AutocorrelationTime(double[] centred)
    {
        double total = Spans.Dot(centred, centred), sum = 0, ceiling = 2;
        for (int lag = 0; lag + 1 < centred.Length; lag += 2)
        {
            double pair = (Spans.Dot(centred.AsSpan(lag), centred) + Spans.Dot(centred.AsSpan(lag + 1), centred)) / total;
            if (!(pair > 0.1))
            {
                break;
            }

            sum += ceiling = Math.Min(ceiling, pair);
        }

        return Math.Max(1, (2 * sum) - 1);
    }
}
