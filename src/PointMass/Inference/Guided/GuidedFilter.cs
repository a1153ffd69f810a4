using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using PointMass.Compilation;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Inference;

/// <summary>
/// A twisted particle filter (Guarniero, Johansen and Lee 2017; Vihola, Helske and Franks 2020). The guide tilts each proposal,
/// and particles are resampled by their weight times the guide's forecast of the later data, which is divided out again. So its
/// estimate of the likelihood is unbiased for any guide, and all but exact for a good one. Not thread-safe.
/// </summary>
internal sealed class GuidedFilter : ParticleFilter
{
    private const double ResampleBelow = 0.6;

    // A filter that is worth running loses its weights slowly, so a long one need not look at them at every stage.
    private const int MostLooks = 40;

    // The rows that a draw's routine reads besides its leaves.
    private const int LogWeight = 0, StandardNoise = 1, Given = 2, Pull = 3, Curvature = 4, Extras = 5;

    private readonly GuidedPlan plan;
    private readonly LinearGuide guide;
    private readonly ParticleWeights outlooks;
    private readonly LaneRoutine[] draws, factors;
    private readonly bool[] takesNormalNoise;
    private readonly int vectors;
    private readonly AlignedBuffer<double> normals, given, pulls, curvatures, forecasts;

    // By register, and then by particle.
    private readonly Vector256<double>[] deviations;

    public GuidedFilter(CompiledGraph model, GuidedPlan plan, LinearGuide guide, int particles)
        : base(model, plan.Rows, particles)
    {
        int padded = Hardware.PadToLanes(particles);
        (this.plan, this.guide, outlooks) = (plan, guide, new(particles, model.Routines));
        (normals, given, pulls, curvatures, forecasts) = (new(padded), new(padded), new(padded), new(padded), new(padded));
        given.Span.Fill(double.NaN);
        vectors = (particles + 7) / 8 * 2;
        deviations = new Vector256<double>[plan.Registers * vectors];
        takesNormalNoise = [.. plan.DrawForms.Select(form => !GuidedDraw.FromCall(form.Family.Template).IsCount)];
        draws = [.. plan.DrawForms.Select((form, i) => DrawRoutine(form, takesNormalNoise[i], model.Routines))];
        factors = [.. plan.WeightForms.Select(form => FactorRoutine(form, model.Routines))];
        Work = plan.Filters.SelectMany(stages => stages).Sum(stage =>
            150 + (particles * (6 + (0.1 * stage.GuideLength))) + stage.Weights.Sum(use => factors[use.Form].Work)
            + stage.Draws.Sum(use => 250 + (3 * particles) + draws[use.Form].Work));
    }

    public override void Prepare(double[] values, RandomStream random)
    {
        guide.Fit(values);
        Noise.Reseed(random);
        foreach (var routine in draws)
        {
            routine.Prepare(values);
        }

        foreach (var routine in factors)
        {
            routine.Prepare(values);
        }
    }

    protected override ParticleWeights? WeightsToResampleBy(int pass, int time)
    {
        var stages = plan.Filters[pass];
        bool looks = time % (1 + (stages.Length / MostLooks)) == 0;
        return looks && LookAhead(stages[time]) && outlooks.EffectiveShare < ResampleBelow ? outlooks : null;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Resample(int pass, int time, Span<int> chosen, RandomStream random)
    {
        outlooks.ResampleSystematically(chosen, random.Uniform());
        Cloud.Inherit(time, chosen);
        Span<double> logs = Weights.Logs, added = forecasts.Span;
        for (int i = 0; i < chosen.Length; i++)
        {
            logs[i] = -added[chosen[i]];
        }

        var stage = plan.Filters[pass][time];
        foreach (var (slot, register) in stage.Live.AsSpan(0, stage.Inherited))
        {
            NoteDeviations(slot, register);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override bool TryAdvance(int pass, int time, double[] values, bool isConditional, RandomStream random)
    {
        var stage = plan.Filters[pass][time];
        for (int live = stage.Inherited; live < stage.Live.Length; live++)
        {
            var ((slot, register), draw) = (stage.Live[live], stage.Draws[live - stage.Inherited]);
            var row = guide.RowOf(stage, live);
            WriteGradient(stage, row, row[^1] + (row[live] * guide.OriginOf(slot)));
            curvatures.Span.Fill(row[live]);
            if (takesNormalNoise[draw.Form])
            {
                Noise.WriteNormals(normals.AddressOf(0));
            }
            else
            {
                Noise.NextUniforms();
            }

            given[0] = isConditional ? values[slot] : double.NaN;
            draws[draw.Form].SetOutput(0, Cloud.Open(slot));
            Cloud.Evaluate(draws[draw.Form], draw.Position, values);
            NoteDeviations(slot, register);
        }

        foreach (var weight in stage.Weights)
        {
            Cloud.Evaluate(factors[weight.Form], weight.Position, values);
        }

        return !isConditional || double.IsFinite(Weights.Logs[0]);
    }

    private LaneRoutine DrawRoutine(LaneForm form, bool isNormal, RoutineCache cache)
    {
        var (state, logWeight) = GuidedDraw.FromCall(form.Family.Template)
            .Propose(form.Extra(StandardNoise), form.Extra(Given), form.Extra(Pull), form.Extra(Curvature));
        var routine = new LaneRoutine(form, [state, form.Extra(LogWeight) + Expr.Possible(logWeight)], Extras, Particles, cache);
        routine.SetExtra(LogWeight, Weights.AddressOfLogs);
        routine.SetExtra(StandardNoise, isNormal ? normals.AddressOf(0) : Noise.AddressOfUniforms);
        routine.SetExtra(Given, given.AddressOf(0));
        routine.SetExtra(Pull, pulls.AddressOf(0));
        routine.SetExtra(Curvature, curvatures.AddressOf(0));
        routine.SetOutput(1, Weights.AddressOfLogs);
        return routine;
    }

    private LaneRoutine FactorRoutine(LaneForm form, RoutineCache cache)
    {
        var logDensity = Expr.Possible(form.Family.Template.Arguments[0]);
        var routine = new LaneRoutine(form, [form.Extra(LogWeight) + logDensity], extras: 1, Particles, cache);
        routine.SetExtra(LogWeight, Weights.AddressOfLogs);
        routine.SetOutput(0, Weights.AddressOfLogs);
        return routine;
    }

    /// <summary>Adds the guide's forecast to each weight. False if that leaves nothing to resample by.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool LookAhead(GuidedStage stage)
    {
        var forecast = InVectors(forecasts.Span);
        forecast.Clear();
        for (int live = 0; live < stage.Inherited; live++)
        {
            var row = guide.RowOf(stage, live);
            WriteGradient(stage, row, row[^1]);
            var own = deviations.AsSpan(stage.Live[live].Register * vectors, vectors);
            var gradient = InVectors(pulls.Span);
            for (int i = 0; i < own.Length; i++)
            {
                forecast[i] += own[i] * (gradient[i] - (own[i] * (row[live] / 2)));
            }
        }

        Span<double> logs = Weights.Logs, sums = outlooks.Logs, added = forecasts.Span;
        for (int i = 0; i < logs.Length; i++)
        {
            // A forecast that is no number would cost its particle all chance, and bias the estimate.
            added[i] = Math.Abs(added[i]) < 1e10 ? added[i] : -1e10;
            sums[i] = logs[i] + added[i];
        }

        return outlooks.Normalise();
    }

    /// <summary>Fills the pulls with the guide's gradient by a state, given the live states before it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteGradient(GuidedStage stage, Span<double> row, double atOrigins)
    {
        var gradient = InVectors(pulls.Span);
        var before = stage.Live.AsSpan(0, row.Length - 2);
        for (int i = 0; i < gradient.Length; i += 2)
        {
            Vector256<double> first = Vector256.Create(atOrigins), second = first;
            for (int other = 0; other < before.Length; other++)
            {
                var pair = deviations.AsSpan((before[other].Register * vectors) + i, 2);
                (first, second) = (first - (pair[0] * row[other]), second - (pair[1] * row[other]));
            }

            (gradient[i], gradient[i + 1]) = (first, second);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void NoteDeviations(int slot, int register)
    {
        var row = InVectors(Cloud.AsInherited(slot));
        for (int i = 0; i < row.Length; i++)
        {
            deviations[(register * vectors) + i] = row[i] - Vector256.Create(guide.OriginOf(slot));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<Vector256<double>> InVectors(Span<double> padded) =>
        MemoryMarshal.Cast<double, Vector256<double>>(padded)[..vectors];
}
