using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using PointMass.Graph;
using PointMass.Numerics;
using static PointMass.Numerics.Padded;

namespace PointMass.Compilation;

/// <summary>
/// The sum over one <see cref="CountTree"/>. A pass down from the root filters each count, and drops its negligible values. A
/// pass up gives the likelihood, and a bound on what the dropped values would have added to it. If that could matter, both are
/// repeated with fewer dropped. Not thread-safe.
/// </summary>
/// <remarks>
/// A path that was left out has a first count at which it was dropped. The probability of getting there is known from the pass
/// down, and all that follows is bounded by the highest likelihood that any values could give the data below.
/// </remarks>
internal sealed unsafe class TreePass
{
    /// <summary>The share of the likelihood that may be left out.</summary>
    public const double Tolerance = 1e-8;

    // The steps may lose a probability below this to underflow.
    private const double Underflow = 1e-240;

    // A bound on a likelihood that is this close, as a share of its highest value, is not worth another step to tighten.
    private const double CloseBound = 0.01;

    // About how much each branch beside a path loosens the bound on it.
    private const double SlackOfBranch = 4;

    private static readonly double[] Negligible = [1e-11, 1e-24, 1e-60, 1e-300];
    private static readonly AlignedBuffer<double> NoArrivals = new([1, .. new double[Zeros]]);

    // Their scratch space is large beside that of a row, and a model may have a filter for each of thousands of rows.
    [ThreadStatic]
    private static HornerSteps? horner;

    [ThreadStatic]
    private static ConvolutionSteps? convolutions;

    private readonly CountVertex[] vertices;
    private readonly TableValues[] tables;
    private readonly Arena arena;
    private readonly Messages[] messages;
    private readonly bool hasBranches;
    private readonly double tightening;
    private double logScale;
    private bool hasDropped, isCutOff;

    public TreePass(CountVertex[] vertices, TableValues[] tables, Arena arena)
    {
        (this.vertices, this.tables, this.arena, messages) = (vertices, tables, arena, new Messages[vertices.Length]);
        int branches = vertices.CountBy(vertex => vertex.Parent).Sum(children => children.Key < 0 ? 0 : children.Value - 1);
        (hasBranches, tightening) = (branches > 0, Math.Pow(SlackOfBranch, -Math.Min(branches, 100)));
    }

    public double LogLikelihood { get; private set; }

    /// <summary>
    /// A bound on the share of the likelihood that was left out, up to 1. It is over the tolerance only at a wall.
    /// </summary>
    public double Omitted { get; private set; }

    private static double* Certain => (double*)NoArrivals.AddressOf(0);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(double[] values)
    {
        foreach (double negligible in Negligible)
        {
            (hasDropped, isCutOff, logScale) = (false, false, 0);
            LogLikelihood = TryFilter(values, negligible * tightening) ? Smooth(values) : double.NegativeInfinity;
            Omitted = LogLikelihood > double.NegativeInfinity ? OmittedShare(values) : hasDropped ? 1 : 0;

            // Once the cut-off itself drops what matters, the row is at the wall, and longer passes would only be dear.
            if (Omitted <= Tolerance || (isCutOff && LogLikelihood > double.NegativeInfinity))
            {
                break;
            }
        }

        for (int v = 0; v < vertices.Length && hasBranches && LogLikelihood > double.NegativeInfinity; v++)
        {
            if (vertices[v].Parent >= 0)
            {
                FilterWithSiblings(v, values);
            }
        }
    }

    /// <summary>How a count follows from its parent, as far as the sum went.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public CountStep StepOf(int vertex, double[] values) => vertices[vertex].Arrivals is >= 0 and int table
        ? new(values[vertices[vertex].Survival], tables[table].Densities, messages[vertex].Arrivals, tables[table].Stride)
        : new(values[vertices[vertex].Survival], Certain, 4, 0);

    /// <summary>The likelihood of the data at and below a count, by its value and up to a factor.</summary>
    public ReadOnlySpan<double> LikelihoodOf(int vertex) => new(messages[vertex].Likelihood, messages[vertex].Length);

    /// <summary>Adds that by the survivals, and leaves the weights for the rest in the tables.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddGradient(double[] values, double weight, double[] adjoints)
    {
        for (int v = 0; v < vertices.Length; v++)
        {
            ref var own = ref messages[v];
            double share = weight / Dot(own.Filtered, own.Below, own.Length);
            foreach (int table in vertices[v].Observations)
            {
                double* weights = tables[table].Weights;
                for (int n = 0; n < own.Length; n += 4)
                {
                    var posterior = Vector256.Load(own.Filtered + n) * Vector256.Load(own.Below + n) * share;
                    (Vector256.Load(weights + n) + posterior).Store(weights + n);
                }
            }

            double* byArrivals = vertices[v].Arrivals < 0 ? arena.TakeZeros(4) : tables[vertices[v].Arrivals].Weights;
            var step = StepOf(v, values);
            adjoints[vertices[v].Survival] += StepsFor(step).Differentiate(
                step, own.Likelihood, own.Length, own.Parent, own.Parents, share / own.Total, byArrivals);
        }
    }

    /// <summary>False if some count has no value that its data allow.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryFilter(double[] values, double negligible)
    {
        for (int v = 0; v < vertices.Length; v++)
        {
            var (parent, survival, arrivals) = (vertices[v].Parent, values[vertices[v].Survival], vertices[v].Arrivals);
            ref var own = ref messages[v];
            own.Parent = parent < 0 ? Certain : messages[parent].Filtered;
            own.Parents = parent < 0 ? 1 : messages[parent].Length;
            own.Arrivals = arrivals < 0 ? 4 : tables[arrivals].LengthFor(own.Parent, own.Parents, negligible, values);
            own.Reach = StepOf(v, values).Reach(own.Parents);
            Observe(vertices[v].Observations, ref own, values);
            if (!(survival is >= 0 and <= 1 && Filter(v, values, negligible)))
            {
                return false;
            }
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Observe(int[] observations, ref Messages own, double[] values)
    {
        own.Seen = Filled(1, own.Reach);
        own.SeenBeyond = 1;
        foreach (int table in observations)
        {
            tables[table].Extend(1, own.Reach, values);
            Multiply(own.Seen, tables[table].Densities, own.Reach);
            own.SeenBeyond *= tables[table].CeilingFrom(own.Reach);
            logScale += tables[table].LogScale;
        }
    }

    /// <summary>
    /// Takes a count's probabilities from its parent's and its own data. Without a threshold, it keeps its length.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Filter(int v, double[] values, double? negligible)
    {
        ref var own = ref messages[v];
        double* filtered = own.Filtered = Filled(0, own.Reach + Arena.Unit) + Arena.Unit;
        var step = StepOf(v, values);
        StepsFor(step).Predict(step, own.Parent, own.Parents, filtered);
        Multiply(filtered, own.Seen, own.Reach);
        own.Total = Sum(filtered, own.Reach);
        own.ArrivalsDropped =
            vertices[v].Arrivals < 0 ? 0 : tables[vertices[v].Arrivals].Tail(own.Parent, own.Parents, own.Arrivals);
        var (length, most, dropped) = (own.Reach, negligible is null ? own.Length : TreeBlock.CutOff, 0.0);
        double limit = negligible * own.Total ?? -1;
        while (length > most || (length > 1 && dropped + filtered[length - 1] <= limit))
        {
            dropped += filtered[--length];
            filtered[length] = 0;
        }

        (own.Length, own.Dropped) = (length, dropped);
        hasDropped |= dropped + own.ArrivalsDropped > 0;
        isCutOff |= (length == TreeBlock.CutOff && dropped > Tolerance * own.Total)
            || (own.Arrivals == TreeBlock.CutOff && own.ArrivalsDropped > Tolerance);
        Scale(filtered, 1 / own.Total, length);
        return own.Total > 1e-300;
    }

    /// <summary>Returns the log-likelihood.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Smooth(double[] values)
    {
        foreach (ref var own in messages.AsSpan())
        {
            own.Below = Filled(1, own.Length);
        }

        double product = 1;
        for (int v = vertices.Length - 1; v >= 0; v--)
        {
            ref var own = ref messages[v];
            own.Likelihood = Copy(own.Below, own.Length, arena.Take(own.Length + Zeros));
            Multiply(own.Likelihood, own.Seen, own.Length);
            own.ToParent = Filled(0, own.Parents);
            var step = StepOf(v, values);
            StepsFor(step).Expect(step, own.Likelihood, own.Length, own.Parents, own.ToParent);
            double* above = vertices[v].Parent < 0 ? Filled(1, 1) : messages[vertices[v].Parent].Below;
            Multiply(above, own.ToParent, own.Parents);
            double largest = Largest(above, own.Parents);
            if (!(largest > 1e-300))
            {
                return double.NegativeInfinity;
            }

            Scale(above, own.Rescaling = 1 / largest, own.Parents);
            (logScale, product) = product * largest < 1e-100
                ? (logScale + Math.Log(product) + Math.Log(largest), 1)
                : (logScale, product * largest);
        }

        return logScale + Math.Log(product);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double OmittedShare(double[] values)
    {
        foreach (ref var own in messages.AsSpan())
        {
            own.Upper = Filled(1, own.Length);
            (own.Ceiling, own.Lost) = (1, 0);
        }

        double omitted = 0;
        for (int v = vertices.Length - 1; v >= 0; v--)
        {
            // From here on, Upper covers the count's own data too.
            ref var own = ref messages[v];
            Multiply(own.Upper, own.Seen, own.Length);
            double beyond = own.Ceiling * Math.Max(own.SeenBeyond, Largest(own.Seen + own.Length, own.Reach - own.Length));
            double highest = Math.Max(beyond, Largest(own.Upper, own.Length));
            double lost = ((own.Dropped + Underflow) * own.Ceiling) + ((own.ArrivalsDropped + Underflow) * highest)
                + (own.Total * own.Lost);
            if (vertices[v].Parent < 0)
            {
                omitted += lost * own.Rescaling;
                continue;
            }

            ref var above = ref messages[vertices[v].Parent];
            Multiply(above.Upper, BoundToParent(v, beyond, highest, values), own.Parents);
            above.Lost = ((above.Lost * highest) + lost) * own.Rescaling;
            above.Ceiling *= highest * own.Rescaling;
        }

        return omitted < 1 ? omitted : 1;
    }

    /// <summary>
    /// A bound on the likelihood of the data at and below a count, by its parent's value and on that one's scale.
    /// </summary>
    /// <param name="v">The count.</param>
    /// <param name="beyond">A bound on that likelihood at the count's values that were dropped.</param>
    /// <param name="highest">The same at any value.</param>
    /// <param name="values">The slots.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double* BoundToParent(int v, double beyond, double highest, double[] values)
    {
        ref var own = ref messages[v];
        var gaps = Vector256.Create(beyond);
        for (int n = 0; n < own.Length; n += 4)
        {
            gaps = Vector256.MaxNative(gaps, Vector256.Load(own.Upper + n) - Vector256.Load(own.Likelihood + n));
        }

        double gap = Largest((double*)&gaps, 4);
        double* bound = Copy(own.ToParent, own.Parents, arena.Take(own.Parents + Zeros));
        if (gap > CloseBound * highest)
        {
            var step = StepOf(v, values);
            Shift(own.Upper, -beyond, own.Length);
            StepsFor(step).Expect(step, EndAt(own.Length, own.Upper), own.Length, own.Parents, Fill(0, own.Parents, bound));
            gap = beyond;
        }

        if (vertices[v].Arrivals >= 0)
        {
            tables[vertices[v].Arrivals].AddTails(bound, own.Parents, own.Arrivals, highest);
        }

        Shift(bound, gap, own.Parents);
        Scale(bound, own.Rescaling, own.Parents);
        return bound;
    }

    /// <summary>The first pass down did not know what the other branches say of a count's parent.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FilterWithSiblings(int v, double[] values)
    {
        ref var own = ref messages[v];
        ref var above = ref messages[vertices[v].Parent];
        own.Parent = Filled(0, own.Parents);
        for (int n = 0; n < own.Parents; n++)
        {
            own.Parent[n] = own.ToParent[n] > 1e-300 ? above.Filtered[n] * above.Below[n] / own.ToParent[n] : 0;
        }

        Scale(own.Parent, 1 / Sum(own.Parent, own.Parents), own.Parents);
        Filter(v, values, negligible: null);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ICountSteps StepsFor(in CountStep step) =>
        step.Stride == 0 && step.Survival > 0 ? (convolutions ??= new()) : (horner ??= new());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double* Filled(double number, int length) => Fill(number, length, arena.Take(length + Zeros));

    /// <summary>What the passes know of one count.</summary>
    private struct Messages
    {
        // The numbers of values: of the parent, of the arrivals, that those can lead to, and that are kept.
        public int Parents, Arrivals, Reach, Length;

        // The probabilities of the parent, given the data that are not at or below this count; and of the count, given those and
        // its own. Total is the probability of its own.
        public double* Parent, Filtered;
        public double Total;

        // The likelihoods of its own data, of those below it, and of both; and of both by the value of the parent.
        public double* Seen, Below, Likelihood, ToParent;

        // The part of Total that was dropped, and the probability of the arrivals that were.
        public double Dropped, ArrivalsDropped;

        // What the parent's Below was multiplied by, once ToParent was in it.
        public double Rescaling;

        // Bounds, with nothing dropped further down: on Below at each value that is kept, and at any value; on the mean under
        // Filtered of what Below lacks; and on Seen beyond its reach.
        public double* Upper;
        public double Ceiling, Lost, SeenBeyond;
    }
}
