using System.Runtime.CompilerServices;
using PointMass.Numerics;

namespace PointMass.Filtering;

/// <summary>One run of a <see cref="ParticlePass"/>, at one draw of the parameters. It stops if no particle is left.</summary>
internal sealed class ParticleRun(ParticlePass filter, FilterRoom room, PassRecord record)
{
    private const double ResampleBelow = 0.5;

    // A proposal that ignores a state's parents is wasted unless the state's own law is nearly as wide, or has a rare jump.
    private const double LeastSpreadToGuide = 0.4;
    private const int DrawsForSpread = 16;

    private readonly Cloud cloud = room.Cloud;
    private readonly Effort effort = filter.Effort;
    private readonly List<int> liveRows = [];
    private readonly ParticleStep[] writers = new ParticleStep[filter.Rows];

    // Whether the weights have changed since resampling was last considered, and whether a guide is still to be corrected for.
    private bool isReweighed, isGuided;

    public void Run()
    {
        cloud.Start(effort.Particles[0], effort.Particles.Max(), filter.Rows);
        foreach (var own in filter.Steps)
        {
            var step = own.Step;
            if (step.Kind is StepKind.Draw or StepKind.Compute)
            {
                Advance(own);
            }
            else if (!TryCorrect() || (step.Kind == StepKind.Observe && !TryObserve(own)))
            {
                return;
            }
            else if (step.Kind == StepKind.Record && record.Samples > 0)
            {
                Record(step);
            }

            foreach (int register in step.Released)
            {
                liveRows.Remove(Cloud.FirstRegister + register);
            }
        }
    }

    private void Advance(ParticleStep own)
    {
        var (step, row) = (own.Step, filter.RowOf(own.Step.Node));
        if (step.Kind == StepKind.Compute)
        {
            cloud.Apply(own.Formula!, room.Values);
        }
        else
        {
            ResampleIfDue(step.Stage);
            Draw(own, row);
            if (effort.IsGuided[step.Stage] && own.Proposal is not null && (effort.IsStubborn(step.Stage) || IsWide(own)))
            {
                Propose(own.Proposal);
            }
        }

        liveRows.Add(row);
        writers[row] = own;
    }

    private void ResampleIfDue(int stage)
    {
        int count = effort.Particles[stage];
        if (!isGuided && (isReweighed || count != cloud.Count) && effort.IsGuided[stage] && liveRows is [.., int newest])
        {
            // Older values say much the same as the newest, and would count twice.
            Guide.LookAhead(cloud, liveRows
                .Where(row => writers[row].Step.Stage == writers[newest].Step.Stage && writers[row].Target is not null)
                .Select(row => (row, writers[row].Target!)));
            cloud.Resample(Cloud.NewWeights, count, liveRows);
        }
        else if (!isGuided && (count != cloud.Count || (isReweighed && cloud.EffectiveShare < ResampleBelow)))
        {
            cloud.Resample(Cloud.Weights, count, liveRows);
        }

        isReweighed = false;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Draw(ParticleStep own, int row)
    {
        if (own.IsFormula && Array.IndexOf(own.Formula!.Sources, Cloud.Normals) >= 0)
        {
            cloud.DrawNormals();
        }

        if (own.IsFormula && Array.IndexOf(own.Formula!.Sources, Cloud.Uniforms) >= 0)
        {
            cloud.DrawUniforms();
        }

        if (own.Formula is not null)
        {
            cloud.Apply(own.Formula, room.Values);
        }

        var drawn = cloud[row];
        for (int particle = 0; !own.IsFormula && particle < drawn.Length; particle++)
        {
            drawn[particle] = own.Step.Law!.Draw(room.Random, ArgumentsOf(own.Step, particle));
        }
    }

    /// <summary>Judged by spare draws for a few particles, so that the answer cannot bias those that stay.</summary>
    private bool IsWide(ParticleStep own)
    {
        var (step, squares) = (own.Step, 0.0);
        for (int particle = 0; particle < cloud.Count; particle += cloud.Count / DrawsForSpread)
        {
            var arguments = ArgumentsOf(step, particle);
            double difference = step.Law!.Draw(room.Random, arguments) - step.Law.Draw(room.Random, arguments);
            squares += double.IsNaN(difference) ? 0 : difference * difference;
        }

        return Math.Sqrt(squares / (2 * DrawsForSpread)) >= LeastSpreadToGuide * own.Target!.Sd;
    }

    /// <summary>Every other particle takes all the proposals until the next observation, from a random start.</summary>
    private void Propose(RowFormula proposal)
    {
        if (!isGuided)
        {
            var takes = cloud[Cloud.NewWeights];
            for (int i = 0, parity = room.Random.Below(2); i < takes.Length; i++)
            {
                takes[i] = (i + parity) & 1;
            }

            cloud[Cloud.Logs].Clear();
            isGuided = true;
        }

        cloud.DrawUniforms();
        cloud.Apply(proposal, room.Values);
    }

    private bool TryCorrect()
    {
        if (!isGuided)
        {
            return true;
        }

        isGuided = false;
        cloud.Apply(filter.Correction!, room.Values);
        bool isAlive = double.IsFinite(cloud.Reweigh());
        cloud.AcceptNewWeights();
        return isAlive;
    }

    private bool TryObserve(ParticleStep own)
    {
        cloud.Apply(own.Formula!, room.Values);
        double logDensity = record.LogDensities[own.Step.Output] = cloud.Reweigh();
        if (double.IsFinite(logDensity) && record.Samples > 0)
        {
            Forecast(own.Step);
        }

        cloud.AcceptNewWeights();
        isReweighed = true;
        return double.IsFinite(logDensity);
    }

    /// <summary>
    /// A small tail probability comes from the few particles that explain the observation, so half the sample is theirs.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Forecast(Step step)
    {
        var draws = record.DrawsOf(step.Output);
        var chosen = cloud.Pick(Cloud.Weights, draws.Length);
        for (int i = 0; i < draws.Length; i++)
        {
            draws[i] = step.Law!.Draw(room.Random, ArgumentsOf(step, chosen[i]));
        }

        Span<double> chances = cloud[Cloud.Spare], weights = cloud[Cloud.Weights], logs = cloud[Cloud.Logs];
        weights.CopyTo(chances);
        Spans.AddScaledDifference(chances, 0.5, cloud[Cloud.NewWeights], weights);
        double below = 0, above = 0;
        foreach (int particle in cloud.Pick(Cloud.Spare, draws.Length))
        {
            var tails = FilterRoom.TailsOf(step.Law!, step.Value, ArgumentsOf(step, particle), logs[particle]);
            double weight = weights[particle] / chances[particle] / draws.Length;
            if (double.IsFinite(weight * (tails.Below + tails.Above)))
            {
                (below, above) = (below + (weight * tails.Below), above + (weight * tails.Above));
            }
        }

        (record.Below[step.Output], record.Above[step.Output]) = (below, above);
    }

    private void Record(Step step)
    {
        // Copies of one ancestor lie together, and must not meet those of another pass in a total.
        var chosen = cloud.Pick(Cloud.Weights, record.Samples);
        for (int i = chosen.Length - 1; i > 0; i--)
        {
            int other = room.Random.Below(i + 1);
            (chosen[i], chosen[other]) = (chosen[other], chosen[i]);
        }

        for (int i = 0; i < step.Places.Length; i++)
        {
            var (row, place) = (filter.RowOf(step.Arguments[i].Index), step.Places[i]);
            Spans.Gather(cloud[row], chosen, record.DrawsOf(place));
            (record.Means[place], record.Variances[place]) = cloud.MomentsOf(row);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<double> ArgumentsOf(Step step, int particle)
    {
        var arguments = room.Arguments(step.Arguments.Length);
        for (int i = 0; i < arguments.Length; i++)
        {
            arguments[i] = cloud[filter.FirstArgument + i, particle];
        }

        return arguments;
    }
}
