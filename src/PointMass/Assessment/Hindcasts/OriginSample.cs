using PointMass.Draws;
using PointMass.Filtering;
using PointMass.Graph;
using PointMass.Numerics;
using PointMass.Prediction;
using PointMass.Symbolic;

namespace PointMass.Assessment;

/// <summary>
/// A weighted sample of the past and the future as seen from an origin. It comes from a chain at that origin or an earlier one:
/// each draw is simulated forwards several times, and weighed by the observations in between. Nothing later enters it.
/// </summary>
internal sealed class OriginSample
{
    public const int MostRepeats = 32;

    // The simulations of all draws together set about this many nodes.
    private const int UsualNodes = 3_000_000;

    private readonly double[] logWeights;
    private readonly double[][] forecasts, logDensities, states;
    private readonly double logTotal;

    /// <param name="model">The model at the origin.</param>
    /// <param name="fitted">The model that the draws are of.</param>
    /// <param name="draws">Those draws.</param>
    /// <param name="targets">Later observations, by their nodes in the model at the origin.</param>
    /// <param name="past">Nodes whose posterior is wanted.</param>
    /// <param name="job">The seed.</param>
    /// <exception cref="InputException">A law cannot be drawn from.</exception>
    public OriginSample(
        EarlierModel model, EarlierModel fitted, IDraws draws, (int Node, double Value)[] targets, int[] past, Job job)
    {
        var graph = model.Graph;
        int[] since = Array.FindAll(graph.Order, node => graph.Nodes[node].Kind == NodeKind.Observed
            && fitted.Graph.Nodes[fitted.NodeOf(graph, node)].Kind != NodeKind.Observed);
        Expr DensityOf(int node, double value) =>
            Expr.Possible(graph.Nodes[node].Law!.LogDensity(value, graph.Nodes[node].Arguments));
        Expr[] outputs =
        [
            Expr.Sum([.. since.Select(node => DensityOf(node, graph.Nodes[node].Value))]),
            .. targets.Select(target => DensityOf(target.Node, target.Value)),
        ];
        bool[] isNew = NewSince(graph, fitted);
        var wanted = outputs.SelectMany(output => output.Variables()).Concat(targets.Select(target => target.Node)).Concat(past);
        var replay = new Replay(graph, draws, wanted, node => isNew[node] && graph.Nodes[node].Kind == NodeKind.Unknown);
        var runs = replay.RunNodes.ToLookup(node => isNew[node]);
        var (once, again, program) =
            (new ForwardSampler(graph, runs[false]), new ForwardSampler(graph, runs[true]), new ForwardProgram());
        foreach (var (i, output) in outputs.Index())
        {
            program.Assign(graph.Nodes.Length + i, output);
        }

        Count = draws.DrawsPerChain;
        Repeats = Math.Clamp(UsualNodes / Count / (1 + runs[true].Count() + outputs.Length), 1, MostRepeats);
        double[][] Table(int rows, int columns) => [.. Enumerable.Range(0, rows).Select(_ => new double[columns])];
        (logWeights, states) = (new double[Count * Repeats], Table(past.Length, Count));
        (forecasts, logDensities) = (Table(targets.Length, logWeights.Length), Table(targets.Length, logWeights.Length));
        double[] values = [.. graph.KnownValues(), .. new double[outputs.Length]];
        var random = new RandomStream(job.Seed, (1L << 43) + model.Origin);
        int[] changing = [.. Enumerable.Range(0, past.Length).Where(i => isNew[past[i]])];
        foreach (var (draw, row) in draws.Rows(replay.Columns).Index())
        {
            job.Cancellation.ThrowIfCancellationRequested();
            Spans.Scatter(row, replay.ReadNodes, values);
            once.Run(values, random);
            for (int i = 0; i < past.Length; i++)
            {
                states[i][draw] = values[past[i]];
            }

            double soFar = double.NegativeInfinity;
            for (int at = draw * Repeats; at < (draw + 1) * Repeats; at++)
            {
                again.Run(values, random);
                program.Run(values, random);
                soFar = Arithmetic.LogAddExp(soFar, logWeights[at] = values[graph.Nodes.Length]);
                for (int i = 0; i < targets.Length; i++)
                {
                    (forecasts[i][at], logDensities[i][at]) = (values[targets[i].Node], values[graph.Nodes.Length + 1 + i]);
                }

                // The draw keeps the states of one of its simulations, chosen by their weights.
                foreach (int i in random.Uniform() < Math.Exp(logWeights[at] - soFar) ? changing : [])
                {
                    states[i][draw] = values[past[i]];
                }
            }
        }

        double[] weights = [.. logWeights];
        (logTotal, double[] ofDraws) = SumByDraw(weights);
        EffectiveShare = EffectiveCount(ofDraws) / Count;
        (ChosenDraws, ChosenSimulations) = (Resample(ofDraws, Count), Resample(weights, Math.Min(weights.Length, 4 * Count)));
    }

    /// <summary>The chain's draws.</summary>
    public int Count { get; }

    /// <summary>The simulations of each.</summary>
    public int Repeats { get; }

    /// <summary>What the weights leave of them; NaN if nothing.</summary>
    public double EffectiveShare { get; }

    private int[] ChosenDraws { get; }

    private int[] ChosenSimulations { get; }

    /// <summary>An unweighted sample of one of the past nodes.</summary>
    public double[] StateOf(int number) => Array.ConvertAll(ChosenDraws, draw => states[number][draw]);

    /// <summary>An unweighted sample of a target's forecast, of at most four times <see cref="Count"/>.</summary>
    public double[] ForecastOf(int target) => Array.ConvertAll(ChosenSimulations, at => forecasts[target][at]);

    /// <summary>The log of a target's predictive density, and the effective number of draws that it rests on.</summary>
    public (double Log, double Draws) DensityOf(int target)
    {
        double[] terms = [.. logWeights];
        Spans.AddScaled(terms, 1, logDensities[target]);
        var (log, ofDraws) = SumByDraw(terms);
        return (log - logTotal, EffectiveCount(ofDraws));
    }

    private static double EffectiveCount(double[] weights) => Math.Pow(Spans.Sum(weights), 2) / Spans.Dot(weights, weights);

    /// <summary>
    /// Turns the logs into numbers on a common scale. Returns the log of their sum, and each draw's part on that scale.
    /// </summary>
    private (double Log, double[] OfDraws) SumByDraw(double[] logs)
    {
        var (largest, ofDraws) = (logs.Max(), new double[Count]);
        for (int at = 0; at < logs.Length; at++)
        {
            ofDraws[at / Repeats] += logs[at] = Math.Exp(logs[at] - largest);
        }

        return (largest + Math.Log(Spans.Sum(ofDraws)), ofDraws);
    }

    /// <summary>By node: whether the chain's data did not inform it, or it is computed from such a one.</summary>
    private static bool[] NewSince(NodeGraph graph, EarlierModel fitted)
    {
        var isNew = new bool[graph.Nodes.Length];
        foreach (int node in graph.Order)
        {
            if (graph.Nodes[node].Kind == NodeKind.Unknown)
            {
                isNew[node] =
                    fitted.NodeOf(graph, node) is >= 0 and int twin ? !fitted.Graph.Informed[twin] : !graph.Informed[node];
            }
            else if (graph.Nodes[node].Kind == NodeKind.Deterministic)
            {
                graph.Nodes[node].Definition.ForEachVariable(parent => isNew[node] |= isNew[parent]);
            }
        }

        return isNew;
    }

    private static int[] Resample(double[] weights, int count)
    {
        var (chosen, gap, passed) = (new int[count], weights.Sum() / count, weights[0]);
        for (int i = 0, at = 0; i < count; chosen[i++] = at)
        {
            while (passed < (i + 0.5) * gap && at < weights.Length - 1)
            {
                passed += weights[++at];
            }
        }

        return chosen;
    }
}
