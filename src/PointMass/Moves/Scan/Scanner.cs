using System.Buffers;
using PointMass.Compilation;
using PointMass.Graph;
using PointMass.Inference;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Moves;

/// <summary>
/// Lays a grid over one parameter's whole range, and finds its <see cref="Profile"/> there with the unknowns about it summed out.
/// The points follow the prior's quantiles and span decades, and then close in on each peak. Not thread-safe.
/// </summary>
internal sealed class Scanner(CompiledGraph model, ScanTarget target)
{
    /// <summary>With fewer points, a scan cannot even find the order of magnitude.</summary>
    public const int FewestPoints = 24;

    private const int PointsIfSmooth = 48, MostPeaksIfSmooth = 2, MostPoints = 600, PeaksRefined = 6, DrawsPerQuantile = 4;

    private const int MostHalvings = 20, MostWidenings = 4;

    private const double MostStepsIfNormal = 4.5, WorkShareIfSmooth = 0.03;

    // The decades reach this far either way on a log or logit scale, and the prior's quantiles this far.
    private const double DecadesReach = 24, FarthestFree = 200;

    // The shares of the points for the prior's quantiles and for the decades. The rest close in.
    private const double QuantileShare = 0.45, DecadeShare = 0.2;

    private readonly Unknown parameter = target.Parameter;
    private readonly ScanPoints seen = new();

    // The factors of the parameter and its partners that read none of the carried unknowns.
    private readonly LogFullConditional others = new(
        model, [target.Parameter.Slot, .. target.Partners.Select(partner => partner.Slot)], except: target.Carried?.Slots);

    public ScanTarget Target => target;

    /// <summary>Of the carried unknowns.</summary>
    public GaussianFilter Filter { get; } = new(model, target.Carried, isUnconstrained: true);

    /// <summary>Rough processor cycles for one Newton step.</summary>
    public double WorkPerStep => 200 + Filter.WorkOfStep + others.Work;

    /// <summary>A discrete parameter is its own unconstrained value.</summary>
    public UnconstrainingTransform Transform { get; } = target.Parameter.IsInteger
        ? new(double.NegativeInfinity, double.PositiveInfinity)
        : UnconstrainingTransform.Of(target.Parameter);

    /// <summary>The Newton steps that a point of the last scan took, on average.</summary>
    public double StepsPerPoint { get; private set; } = 3;

    /// <summary>
    /// Whether Newton's method converged quickly at nearly every point of the last scan, as it does if the density is concave.
    /// </summary>
    public bool IsNearlyNormal =>
        StepsPerPoint < MostStepsIfNormal && seen.Heights.Count(double.NegativeInfinity) < 0.3 * seen.Count;

    /// <summary>The profile's height where the chain was at the last scan.</summary>
    public double HeightAtStart { get; private set; }

    /// <summary>Null if the approximation fails where the chain is, so that nothing could be compared with that.</summary>
    /// <param name="state">Its values are left alone.</param>
    /// <param name="work">
    /// Roughly the most processor cycles to spend, though a discrete parameter is always tried at every value.
    /// </param>
    public Profile? Scan(ChainState state, double work)
    {
        var (values, stepsBefore) = (state.Values, Filter.Steps);

        // Where states are summed out the values are many, and scans are cheap enough for a new array each to be most of their
        // cost.
        double[] scratch = ArrayPool<double>.Shared.Rent(values.Length);
        values.CopyTo(scratch, 0);
        var profile = Scan(values, scratch, state.Random, work);
        state.Work += (Filter.Steps - stepsBefore) * WorkPerStep;
        ArrayPool<double>.Shared.Return(scratch);
        return profile;
    }

    private Profile? Scan(double[] values, double[] scratch, RandomStream random, double work)
    {
        double here = Transform.ToFree(values[parameter.Slot]);
        long stepsBefore = Filter.Steps;
        seen.Clear();
        Filter.Read(values, Filter.Start);
        if (!double.IsFinite(HeightAtStart = Measure(here, scratch)))
        {
            return null;
        }

        // Later steps start from this mode, which is nearer to the others than a draw is.
        Filter.FromScores(Filter.Last, new double[Filter.States.Length], scratch);
        Filter.Read(scratch, Filter.Start);
        double affordable = work / (WorkPerStep * Math.Max(2, Filter.Steps - stepsBefore));
        int count = (int)Math.Clamp(affordable, FewestPoints, MostPoints);
        if (parameter.IsInteger)
        {
            MeasureAll([.. Enumerable.Range((int)parameter.Lower, (int)(parameter.Upper - parameter.Lower) + 1)], scratch);
        }
        else
        {
            // Summing states out smooths a profile, so if it looks smooth too, it gets only the points that cost little.
            int few = target.CarriesStates
                ? (int)Math.Min(count, Math.Max(PointsIfSmooth, WorkShareIfSmooth * affordable)) : count;
            MeasureAll(FirstPoints(values, here, few, random), scratch);
            bool isRough = count > few && seen.HighestPeaks(MostPeaksIfSmooth + 1).Length > MostPeaksIfSmooth;
            MeasureAll(isRough ? FirstPoints(values, here, count - few, random) : [], scratch);
            FollowRisingEnds(scratch);
            CloseIn(isRough ? count : few, scratch);
            ResolveLesserPeaks(count, scratch);
        }

        StepsPerPoint = (double)(Filter.Steps - stepsBefore) / seen.Count;
        return seen.Count < 2 ? null : new Profile([.. seen.Points], [.. seen.Heights], parameter.IsInteger);
    }

    /// <summary>
    /// The exact one, with the carried unknowns on their unconstrained scales. It settles the stored operations.
    /// </summary>
    public double LogDensity(double[] values) => others.Total(values) + Filter.LogDensity(values);

    /// <summary>The same with those unknowns summed out, which overwrites them; NaN if the approximation fails.</summary>
    public double LogMarginal(double[] values) =>
        others.Total(values) is var own && double.IsFinite(own) ? own + Filter.LogLikelihood(values) : double.NaN;

    public void Settle(double[] values) => others.Settle(values);

    /// <summary>Sets the parameter, and returns the log Jacobian of its unconstrained scale.</summary>
    public double Put(double point, double[] values) => Transform.LogJacobian(values[parameter.Slot] = Transform.FromFree(point));

    private void MeasureAll(List<double> points, double[] scratch)
    {
        foreach (double point in points)
        {
            Measure(point, scratch);
        }
    }

    private double Measure(double point, double[] scratch) => seen.HeightAt(point, own =>
        Arithmetic.Possible(
            Put(own, scratch) is var height && double.IsFinite(height) ? height + LogMarginal(scratch) : height));

    private List<double> FirstPoints(double[] values, double here, int count, RandomStream random)
    {
        var law = model.Graph.Nodes.Nodes[parameter.Node].Law!;
        double[] arguments =
            Array.ConvertAll(model.Graph.Rewriting.Inliner.ArgumentsOf(parameter.Node), argument => argument.Evaluate(values));
        var (draws, points, farthest) = (new List<double>(), new List<double>(), 1 + Math.Abs(here));
        for (int i = 0; i < (int)(QuantileShare * count) * DrawsPerQuantile; i++)
        {
            double free = Transform.ToFree(law.Draw(random, arguments));
            if (Math.Abs(free) < (Transform.IsIdentity ? double.MaxValue : FarthestFree))
            {
                draws.Add(free);
                farthest = Math.Max(farthest, Math.Abs(free - here));
            }
        }

        draws.Sort();
        for (int i = DrawsPerQuantile / 2; i < draws.Count; i += DrawsPerQuantile)
        {
            points.Add(draws[i]);
        }

        // On the whole line, decades lie about the current value, out to the prior's farthest draws.
        var (decades, shift) = ((int)(DecadeShare * count), random.Uniform());
        for (int i = 0; i < decades; i++)
        {
            double unit = (2 * (i + shift) / decades) - 1;
            points.Add(Transform.IsIdentity ? here + (farthest * Math.Sinh(10 * unit) / Math.Sinh(10)) : DecadesReach * unit);
        }

        return points;
    }

    /// <summary>
    /// Data at odds with the prior can put a peak beyond all of its draws. A log or logit scale is already covered.
    /// </summary>
    private void FollowRisingEnds(double[] scratch)
    {
        for (int round = 0; round < MostWidenings && Transform.IsIdentity && seen.Count > 1; round++)
        {
            double half = (seen.Points[^1] - seen.Points[0]) / 2;
            var ends = new List<double>();
            ends.AddRange(seen.Heights[0] > seen.Heights[1] ? [seen.Points[0] - half] : []);
            ends.AddRange(seen.Heights[^1] > seen.Heights[^2] ? [seen.Points[^1] + half] : []);
            MeasureAll(ends, scratch);
        }
    }

    /// <summary>
    /// Halves the gaps beside the highest peaks until each is resolved, since a narrow one looks low from its foot. Then halves
    /// the gaps in which the mass is least certain.
    /// </summary>
    private void CloseIn(int count, double[] scratch)
    {
        for (int round = 0; round < count && seen.Count < count; round++)
        {
            var gaps = GapsBeside(seen.HighestPeaks(Math.Min(PeaksRefined, count / FewestPoints)));
            gaps.RemoveAll(gap => !(seen.FallAt(gap) > 1) || round > 2 * PeaksRefined);
            Halve(gaps.Count > 0 ? gaps : [.. seen.LeastCertainGaps(1 + (count / FewestPoints))], scratch);
        }
    }

    /// <summary>
    /// A peak that is still sharp may be far higher than it looks, so it is followed to its top even in a smooth profile. Both
    /// its gaps are halved, since the top may lie between two points of equal height.
    /// </summary>
    private void ResolveLesserPeaks(int count, double[] scratch)
    {
        bool IsSharp(int i) =>
            i > 0 && i < seen.Count - 1 && Math.Max(seen.FallAt(i - 1), seen.FallAt(i)) is > 1 and < double.PositiveInfinity;
        for (int round = 0; round < MostHalvings && seen.Count < count; round++)
        {
            Halve(GapsBeside(Array.FindAll(seen.HighestPeaks(PeaksRefined)[1..], IsSharp)), scratch);
        }
    }

    private List<int> GapsBeside(int[] peaks)
    {
        var gaps = new List<int>();
        Array.ForEach(peaks, peak => gaps.AddRange(peak - 1, peak));
        gaps.RemoveAll(gap => gap < 0 || gap >= seen.Count - 1);
        return gaps;
    }

    private void Halve(List<int> gaps, double[] scratch) => MeasureAll(gaps.ConvertAll(seen.MiddleOf), scratch);
}
