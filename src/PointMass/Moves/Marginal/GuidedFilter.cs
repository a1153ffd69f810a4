using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using PointMass.Compilation;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Moves;

/// <summary>
/// A twisted particle filter (Guarniero, Johansen and Lee 2017; Vihola, Helske and Franks 2020). The guide tilts each proposal,
/// and particles are resampled by their weight times the guide's forecast of the later data, which is divided out again. So its
/// estimate of the likelihood is unbiased for any guide, and all but exact for a good one. Not thread-safe.
/// </summary>
internal sealed class GuidedFilter
{
    private const double ResampleBelow = 0.6;

    // A filter that is worth running loses its weights slowly, so a long one need not look at them at every stage.
    private const int MostLooks = 40;

    // The rows that a draw's routine reads besides its leaves.
    private const int LogWeight = 0, Noise = 1, Given = 2, Pull = 3, Curvature = 4, Extras = 5;

    private readonly GuidedPlan plan;
    private readonly LinearGuide guide;
    private readonly ParticleCloud cloud;
    private readonly ParticleWeights weights, outlooks;
    private readonly NoiseSource noise;
    private readonly LaneRoutine[] draws, factors;
    private readonly bool[] takesNormalNoise, wasResampled;
    private readonly int[] ancestors;
    private readonly int vectors;
    private readonly AlignedBuffer<double> normals, given, pulls, curvatures, forecasts;

    // By register, and then by particle.
    private readonly Vector256<double>[] deviations;

    public GuidedFilter(CompiledGraph model, GuidedPlan plan, LinearGuide guide, int particles)
    {
        int padded = Hardware.PadToLanes(particles), longest = plan.Filters.Max(stages => stages.Length);
        (this.plan, this.guide, cloud, noise) = (plan, guide, new(plan.Rows, particles), new(particles, model.Routines));
        (weights, outlooks) = (new(particles, model.Routines), new(particles, model.Routines));
        (normals, given, pulls, curvatures, forecasts) = (new(padded), new(padded), new(padded), new(padded), new(padded));
        given.Span.Fill(double.NaN);
        vectors = (particles + 7) / 8 * 2;
        (deviations, ancestors, wasResampled) =
            (new Vector256<double>[plan.Registers * vectors], new int[longest * particles], new bool[longest]);
        takesNormalNoise = [.. plan.DrawForms.Select(form => !GuidedDraw.FromCall(form.Family.Template).IsCount)];
        draws = [.. plan.DrawForms.Select((form, i) => DrawRoutine(form, takesNormalNoise[i], model.Routines))];
        factors = [.. plan.WeightForms.Select(form => FactorRoutine(form, model.Routines))];
        Work = plan.Filters.SelectMany(stages => stages).Sum(stage =>
            150 + (particles * (6 + (0.1 * stage.GuideLength))) + stage.Weights.Sum(use => factors[use.Form].Work)
            + stage.Draws.Sum(use => 250 + (3 * particles) + draws[use.Form].Work));
    }

    public int Particles => cloud.Count;

    /// <summary>Rough processor cycles to run every filter once.</summary>
    public double Work { get; }

    /// <summary>Call before filtering, and whenever a parameter has changed.</summary>
    public void Prepare(double[] values, RandomStream random)
    {
        guide.Fit(values);
        noise.Reseed(random);
        foreach (var routine in draws)
        {
            routine.Prepare(values);
        }

        foreach (var routine in factors)
        {
            routine.Prepare(values);
        }
    }

    /// <summary>
    /// Runs one filter, writes a path that it drew into the values, and returns the log of its estimate of the likelihood. With
    /// no finite estimate, the values are left alone.
    /// </summary>
    /// <param name="filter">Which of the plan's.</param>
    /// <param name="values">Those last prepared for.</param>
    /// <param name="isConditional">
    /// Whether particle 0 keeps the path that the values hold. The result is NaN if the filter could not have proposed that path.
    /// </param>
    /// <param name="random">The chain's generator.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Run(int filter, double[] values, bool isConditional, RandomStream random)
    {
        var stages = plan.Filters[filter];
        var (logLikelihood, interval) = (0.0, 1 + (stages.Length / MostLooks));
        cloud.Clear();
        weights.Logs.Clear();
        for (int time = 0; time < stages.Length; time++)
        {
            wasResampled[time] =
                time > 0 && time % interval == 0 && LookAhead(stages[time]) && outlooks.EffectiveShare < ResampleBelow;
            if (wasResampled[time])
            {
                logLikelihood += outlooks.LogMean;
                Resample(stages[time], time, isConditional ? 0 : outlooks.Draw(random), random);
            }

            Advance(stages[time], values, isConditional);
            if (isConditional && !double.IsFinite(weights.Logs[0]))
            {
                return double.NaN;
            }
        }

        if (!weights.Normalise())
        {
            return double.NegativeInfinity;
        }

        TraceBack(stages, weights.Draw(random), values);
        return logLikelihood + weights.LogMean;
    }

    private LaneRoutine DrawRoutine(LaneForm form, bool isNormal, RoutineCache cache)
    {
        var (state, logWeight) = GuidedDraw.FromCall(form.Family.Template)
            .Propose(form.Extra(Noise), form.Extra(Given), form.Extra(Pull), form.Extra(Curvature));
        var routine = new LaneRoutine(form, [state, form.Extra(LogWeight) + Expr.Possible(logWeight)], Extras, Particles, cache);
        routine.SetExtra(LogWeight, weights.AddressOfLogs);
        routine.SetExtra(Noise, isNormal ? normals.AddressOf(0) : noise.AddressOfUniforms);
        routine.SetExtra(Given, given.AddressOf(0));
        routine.SetExtra(Pull, pulls.AddressOf(0));
        routine.SetExtra(Curvature, curvatures.AddressOf(0));
        routine.SetOutput(1, weights.AddressOfLogs);
        return routine;
    }

    private LaneRoutine FactorRoutine(LaneForm form, RoutineCache cache)
    {
        var logDensity = Expr.Possible(form.Family.Template.Arguments[0]);
        var routine = new LaneRoutine(form, [form.Extra(LogWeight) + logDensity], extras: 1, Particles, cache);
        routine.SetExtra(LogWeight, weights.AddressOfLogs);
        routine.SetOutput(0, weights.AddressOfLogs);
        return routine;
    }

    /// <summary>Draws a stage's states, and weighs the factors that they complete.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Advance(GuidedStage stage, double[] values, bool isConditional)
    {
        for (int live = stage.Inherited; live < stage.Live.Length; live++)
        {
            var ((slot, register), draw) = (stage.Live[live], stage.Draws[live - stage.Inherited]);
            var row = guide.RowOf(stage, live);
            WriteGradient(stage, row, row[^1] + (row[live] * guide.OriginOf(slot)));
            curvatures.Span.Fill(row[live]);
            if (takesNormalNoise[draw.Form])
            {
                noise.WriteNormals(normals.AddressOf(0));
            }
            else
            {
                noise.NextUniforms();
            }

            given[0] = isConditional ? values[slot] : double.NaN;
            draws[draw.Form].SetOutput(0, cloud.Open(slot));
            cloud.Evaluate(draws[draw.Form], draw.Position, values);
            NoteDeviations(slot, register);
        }

        foreach (var weight in stage.Weights)
        {
            cloud.Evaluate(factors[weight.Form], weight.Position, values);
        }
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

        Span<double> logs = weights.Logs, sums = outlooks.Logs, added = forecasts.Span;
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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Resample(GuidedStage stage, int time, int firstAncestor, RandomStream random)
    {
        var chosen = ancestors.AsSpan(time * Particles, Particles);
        chosen[0] = firstAncestor;
        outlooks.ResampleSystematically(chosen, random.Uniform());
        cloud.Inherit(time, chosen);
        Span<double> logs = weights.Logs, added = forecasts.Span;
        for (int i = 0; i < chosen.Length; i++)
        {
            logs[i] = -added[chosen[i]];
        }

        foreach (var (slot, register) in stage.Live.AsSpan(0, stage.Inherited))
        {
            NoteDeviations(slot, register);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void NoteDeviations(int slot, int register)
    {
        var row = InVectors(cloud.AsInherited(slot));
        for (int i = 0; i < row.Length; i++)
        {
            deviations[(register * vectors) + i] = row[i] - Vector256.Create(guide.OriginOf(slot));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<Vector256<double>> InVectors(Span<double> padded) =>
        MemoryMarshal.Cast<double, Vector256<double>>(padded)[..vectors];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TraceBack(GuidedStage[] stages, int particle, double[] values)
    {
        for (int time = stages.Length - 1; time >= 0; time--)
        {
            foreach (var (slot, _) in stages[time].Live.AsSpan(stages[time].Inherited))
            {
                values[slot] = cloud.AsDrawn(slot)[particle];
            }

            particle = wasResampled[time] ? ancestors[(time * Particles) + particle] : particle;
        }
    }
}
