using PointMass.Compilation;
using PointMass.Draws;
using PointMass.Graph;
using PointMass.Numerics;

namespace PointMass.Filtering;

/// <summary>Runs filters at many draws of the parameters, on several threads.</summary>
internal sealed class FilterRunner(FilterPlan plan, Inputs inputs, RoutineCache cache, ParameterDraws draws, Job job)
{
    // Far from the streams of the chains and of forecasts.
    private long stream = 1L << 42;

    /// <summary>A record for each run.</summary>
    /// <param name="filters">What each run runs.</param>
    /// <param name="runs">How many.</param>
    /// <param name="runsPerDraw">How many in a row share a draw.</param>
    /// <param name="samples">As for <see cref="PassRecord"/>.</param>
    /// <param name="progress">The fraction of all the work that is done when a fraction of these runs is.</param>
    public PassRecord[] Run(
        IReadOnlyList<IPassFilter> filters, int runs, int runsPerDraw, int samples, Func<double, double> progress)
    {
        var (records, first, taken) = (new PassRecord[runs], stream, 0);
        stream += runs;
        Workers.ForOnDeepStacks(Math.Min(job.Threads, runs), job.Threads, _ =>
        {
            var (room, write, program) = (new FilterRoom(inputs.NewValues(), cache), draws.NewWriter(), inputs.NewProgram());
            var formulas = new Lazy<ForwardProgram>(ProgramOfFormulas);
            for (int run; (run = Interlocked.Increment(ref taken) - 1) < runs;)
            {
                job.Report(FitStage.Filtering, progress((double)run / runs));
                room.Random.Reseed(new RandomStream(job.Seed, first + run).NextBits());
                write(run / runsPerDraw, room.Values, room.Random);
                program.Run(room.Values, room.Random);
                records[run] = new PassRecord(plan, samples);
                foreach (var filter in filters)
                {
                    filter.Run(room, records[run]);
                }

                if (samples > 0)
                {
                    ComputeFormulas(formulas.Value, room, records[run]);
                }
            }
        });
        return records;
    }

    private ForwardProgram ProgramOfFormulas()
    {
        var program = new ForwardProgram();
        foreach (var wanted in plan.Wanted.Where(wanted => wanted.Formula is not null))
        {
            program.Assign(plan.Graph.Nodes.Length + wanted.Output, wanted.Formula!);
        }

        return program;
    }

    private void ComputeFormulas(ForwardProgram program, FilterRoom room, PassRecord record)
    {
        var places = room.Values.AsSpan(plan.Graph.Nodes.Length, plan.Outputs);
        for (int sample = 0; sample < record.Samples && plan.HasFormulas; sample++)
        {
            for (int place = plan.Observations.Length; place < places.Length; place++)
            {
                places[place] = record.DrawsOf(place)[sample];
            }

            program.Run(room.Values, room.Random);
            for (int place = plan.Observations.Length; place < places.Length; place++)
            {
                record.DrawsOf(place)[sample] = places[place];
            }
        }
    }
}
