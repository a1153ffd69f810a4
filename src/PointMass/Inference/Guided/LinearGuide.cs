using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using PointMass.Compilation;
using PointMass.Graph;
using PointMass.Symbolic;

namespace PointMass.Inference;

/// <summary>The posterior means and standard deviations of a plan's states, in its order, as warm-up has seen them.</summary>
internal sealed record ReferencePath(double[] Means, double[] Sds);

/// <summary>
/// What the later data say of the states at each time, if the model were linear and Gaussian about a reference path: the backward
/// information filter. It depends on the parameters and on that path, never on the chain's own. Not thread-safe.
/// </summary>
internal sealed class LinearGuide
{
    // A normal law of a count's own variance would rule out the rare event that a small count is made of.
    private const double LeastVarianceOfCount = 0.15;

    // The model is made linear again about the mean path that a guide implies, while that lies further from the last path than
    // this, in mean squared posterior standard deviations.
    private const double FarFromPath = 0.4;
    private const int MostPasses = 4;

    // A vector load of numbers that were just stored one by one would stall, which outweighs a row this short.
    private const int LongestScalarRow = 4;

    private readonly GuidedPlan plan;
    private readonly Linearisation[] draws, weights;
    private readonly int size;
    private readonly double[] numbers, path, meanPath, heldValues;
    private readonly int[] heldSlots;
    private readonly double shareOfLinearising;

    // By filter: whether its path has moved since its guide was last worked out.
    private readonly bool[] hasMoved;

    // The message, by register: its log is linear'd - d'curvature d / 2 in the deviations d from the path.
    private readonly double[] curvature, linear, slopes, cross;

    public LinearGuide(CompiledGraph model, GuidedPlan plan, ReferencePath reference)
    {
        (this.plan, numbers) = (plan, new double[plan.GuideLength]);
        size = plan.Registers <= LongestScalarRow ? plan.Registers : (plan.Registers + 3) / 4 * 4;
        (path, meanPath) = (new double[model.Graph.SlotCount], new double[plan.States.Length]);
        draws = [.. plan.DrawForms.Select(form => Linearisation.OfDraws(form, model.Routines))];
        weights = [.. plan.WeightForms.Select(form => Linearisation.OfWeights(form, model.Routines))];
        (curvature, linear, slopes, cross) = (new double[size * size], new double[size], new double[size], new double[size]);
        Family[] families = [.. plan.DrawForms.Concat(plan.WeightForms).Select(form => form.Family)];
        heldSlots = [.. Family.SlotsReadBy(families).Except(plan.States)];
        heldValues = new double[heldSlots.Length];
        Reference = reference;
        double linearising = draws.Concat(weights).Sum(part => part.Work);
        double work = linearising + (plan.States.Length * (120 + (0.6 * size * size)));
        (PassWork, shareOfLinearising) = (heldSlots.Length == 0 ? 0 : work, linearising / work);
        hasMoved = new bool[plan.Filters.Length];
    }

    /// <summary>Where the model is first made linear.</summary>
    public ReferencePath Reference
    {
        get;
        set => (field, IsStale) = (value, true);
    }

    /// <summary>The work of the last fit, in passes over all the filters.</summary>
    public double Passes { get; private set; }

    /// <summary>Rough processor cycles for one pass, or 0 if there are no parameters to fit it to again.</summary>
    public double PassWork { get; }

    private bool IsStale { get; set; }

    /// <summary>The variance that the guide gives a count.</summary>
    public static Expr OfCount(Expr variance) => Expr.Max(variance, 0) + LeastVarianceOfCount;

    /// <summary>The value from which a state's deviation is measured.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double OriginOf(int slot) => path[slot];

    /// <summary>
    /// For one of a stage's live states: its curvature with each before it and with itself, and then its gradient. For an
    /// inherited state that is of all the data from this stage on, and for a drawn one of all that its draw does not explain.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> RowOf(GuidedStage stage, int live) =>
        numbers.AsSpan(stage.GuideStart + (live * (live + 3) / 2), live + 2);

    /// <summary>Fits the guide to the parameters among some values, unless they are those of the last fit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fit(double[] values)
    {
        for (int i = 0; i < heldSlots.Length; i++)
        {
            IsStale |= heldValues[i] != values[heldSlots[i]];
            path[heldSlots[i]] = heldValues[i] = values[heldSlots[i]];
        }

        if (!IsStale)
        {
            return;
        }

        for (int i = 0; i < meanPath.Length; i++)
        {
            path[plan.States[i]] = Reference.Means[i];
        }

        Array.Fill(hasMoved, true);
        Passes = 0;
        for (int pass = 1, moved = hasMoved.Length; moved > 0; moved = pass++ < MostPasses ? MovePaths() : 0)
        {
            PassBackwards();
            Passes += double.Lerp((double)moved / hasMoved.Length, 1, shareOfLinearising);
        }

        IsStale = false;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsFinite(ReadOnlySpan<double> terms)
    {
        double sum = 0;
        foreach (double term in terms)
        {
            sum += term;
        }

        return double.IsFinite(sum);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PassBackwards()
    {
        foreach (var part in draws)
        {
            part.Evaluate(path);
        }

        foreach (var part in weights)
        {
            part.Evaluate(path);
        }

        for (int filter = 0; filter < hasMoved.Length; filter++)
        {
            var stages = hasMoved[filter] ? plan.Filters[filter] : [];
            for (int time = stages.Length - 1; time >= 0; time--)
            {
                var stage = stages[time];
                foreach (var weight in stage.Weights)
                {
                    Add(weight);
                }

                for (int live = stage.Live.Length - 1; live >= 0; live--)
                {
                    Keep(stage, live);
                    if (live >= stage.Inherited)
                    {
                        SumOut(stage.Live[live], stage.Draws[live - stage.Inherited]);
                    }
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(GuidedUse weight)
    {
        var terms = weights[weight.Form].At(weight.Position);
        int[] registers = IsFinite(terms) ? weight.Registers : [];
        for (int i = 0, next = 0; i < registers.Length; i++)
        {
            linear[registers[i]] += terms[next++];
            for (int j = 0; j <= i; j++)
            {
                curvature[(registers[i] * size) + registers[j]] += terms[next++];
                curvature[(registers[j] * size) + registers[i]] = curvature[(registers[i] * size) + registers[j]];
            }
        }
    }

    /// <summary>Copies a state's row of the message. One that curves the wrong way is forgotten.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Keep(GuidedStage stage, int live)
    {
        int own = stage.Live[live].Register;
        if (!(curvature[own * (size + 1)] is >= 0 and < 1e200 && double.IsFinite(linear[own])))
        {
            Forget(own);
        }

        var row = RowOf(stage, live);
        for (int other = 0; other <= live; other++)
        {
            row[other] = curvature[(own * size) + stage.Live[other].Register];
        }

        row[^1] = linear[own];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Forget(int register)
    {
        linear[register] = 0;
        for (int other = 0; other < size; other++)
        {
            curvature[(register * size) + other] = curvature[(other * size) + register] = 0;
        }
    }

    /// <summary>
    /// Integrates the message over a state's normal law, in a form that holds as that law's variance goes to 0.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumOut(Carried state, GuidedUse draw)
    {
        var terms = draws[draw.Form].At(draw.Position);
        double offset = terms[0] - path[state.Slot], variance = double.MaxNative(terms[1], 0);
        double own = curvature[state.Register * (size + 1)], gradient = linear[state.Register];
        for (int j = 0; j < size; j++)
        {
            (cross[j], slopes[j]) = (j == state.Register ? 0 : curvature[(state.Register * size) + j], 0);
        }

        Forget(state.Register);
        if (!IsFinite(terms))
        {
            return;
        }

        for (int i = 0; i < draw.Registers.Length; i++)
        {
            slopes[draw.Registers[i]] = terms[2 + i];
        }

        double shrinkage = 1 / (1 + (own * variance));
        var slopeVectors = MemoryMarshal.Cast<double, Vector256<double>>(slopes.AsSpan());
        var crossVectors = MemoryMarshal.Cast<double, Vector256<double>>(cross.AsSpan());
        var rows = MemoryMarshal.Cast<double, Vector256<double>>(curvature.AsSpan());
        for (int j = 0, next = 0, registers = plan.Registers; j < registers; j++)
        {
            double bySlope = shrinkage * ((own * slopes[j]) + cross[j]);
            double byCross = shrinkage * (slopes[j] - (variance * cross[j]));
            linear[j] += (byCross * gradient) - (bySlope * offset);

            for (int k = 0; k < registers && size <= LongestScalarRow; k++)
            {
                curvature[(j * size) + k] += (slopes[k] * bySlope) + (cross[k] * byCross);
            }

            for (int k = 0; k < slopeVectors.Length && size > LongestScalarRow; k++)
            {
                rows[next++] += (slopeVectors[k] * bySlope) + (crossVectors[k] * byCross);
            }
        }
    }

    /// <summary>
    /// Moves the path of each filter in which the mean path is far from it, and says how many there were. A filter's guide must
    /// depend on its own parameters alone, so the others stay as they are.
    /// </summary>
    private int MovePaths()
    {
        int moved = 0;
        for (int filter = 0, first = 0; filter < plan.Filters.Length; first += plan.StatesOf[filter++].Length)
        {
            int[] slots = plan.StatesOf[filter];
            hasMoved[filter] = hasMoved[filter]
                && FindMeanPath(plan.Filters[filter], Reference.Sds.AsSpan(first)) > FarFromPath * slots.Length;
            if (hasMoved[filter])
            {
                for (int i = 0; i < slots.Length; i++)
                {
                    path[slots[i]] = plan.Within(slots[i], path[slots[i]], meanPath[i]);
                }

                moved++;
            }
        }

        return moved;
    }

    /// <summary>One step of Gauss and Newton's method. Returns its squared length in standard deviations.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double FindMeanPath(GuidedStage[] stages, ReadOnlySpan<double> sds)
    {
        var (deviations, next, length) = (cross, 0, 0.0);
        foreach (var stage in stages)
        {
            for (int live = stage.Inherited; live < stage.Live.Length; live++, next++)
            {
                var ((slot, register), draw) = (stage.Live[live], stage.Draws[live - stage.Inherited]);
                ReadOnlySpan<double> terms = draws[draw.Form].At(draw.Position), row = RowOf(stage, live);
                double mean = terms[0] - path[slot], pull = row[^1], variance = Math.Max(terms[1], 0);
                deviations[register] = 0;
                for (int i = 0; i < draw.Registers.Length; i++)
                {
                    mean += terms[2 + i] * deviations[draw.Registers[i]];
                }

                for (int other = 0; other < live; other++)
                {
                    pull -= row[other] * deviations[stage.Live[other].Register];
                }

                double step = (mean + (variance * pull)) / (1 + (variance * row[live]));
                step = deviations[register] = double.IsFinite(step) ? step : 0;
                (meanPath[next], length) = (path[slot] + step, length + (step * step / (sds[next] * sds[next])));
            }
        }

        return length;
    }
}
