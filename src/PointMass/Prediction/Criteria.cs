using PointMass.Distributions;
using PointMass.Draws;
using PointMass.Graph;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Prediction;

/// <summary>
/// Each observation's terms of DIC, of Plummer's (2008) penalised deviance and of WAIC, in one pass over the draws.
/// </summary>
/// <remarks>
/// Plummer's penalties are means of the Kullback-Leibler divergence between an observation's laws at two independent draws.
/// Each draw is paired with that of the next chain, and the divergence is estimated from one replicate.
/// </remarks>
internal static class Criteria
{
    // Far from the chains' streams, and from that of the replicates.
    private const long Stream = 1L << 41;

    /// <exception cref="InputException">A draw that is needed is missing.</exception>
    public static List<ObservationCriteria> Of(NodeGraph graph, IDraws draws, long seed, CancellationToken cancellation)
    {
        var observations = Observations(graph);
        List<DerivedColumn> inputs = [];
        var (first, second) = (new Dictionary<int, Expr[]>(), new Dictionary<int, Expr[]>());

        // The values are each varying argument at the two draws in turn, then a replicate, then the results.
        foreach (int node in observations.SelectMany(observation => observation.Nodes))
        {
            first[node] = Array.ConvertAll(graph.Nodes[node].Arguments, StandIn);
            second[node] = Array.ConvertAll(first[node], part => part.IsConstant ? part : Expr.Variable(part.Index + 1));
        }

        int replicate = 2 * inputs.Count, results = replicate + 1;
        var program = new ForwardProgram();
        foreach (var (index, (_, nodes)) in observations.Index())
        {
            Expr Density(Dictionary<int, Expr[]> arguments) => Expr.Possible(Expr.Sum(
                [.. nodes.Select(node => graph.Nodes[node].Law!.LogDensity(graph.Nodes[node].Value, arguments[node]))]));
            int at = results + (3 * index);
            program.Assign(at, Density(first));
            program.Assign(at + 1, Density(second));
            program.Assign(at + 2, 0);
            foreach (int node in nodes)
            {
                var (law, y) = (graph.Nodes[node].Law!, Expr.Variable(replicate));
                if (law is CellLaw && first[nodes[^1]] is [_, var total, _, var count])
                {
                    // A difference of multinomial log densities is linear in the counts, so their means serve.
                    program.Assign(replicate, count * first[node][0] / total);
                }
                else
                {
                    program.Draw(replicate, law, first[node]);
                }

                Expr ratio = Expr.Possible(law.LogDensity(y, first[node])) - Expr.Possible(law.LogDensity(y, second[node]));
                program.Assign(at + 2, Expr.Variable(at + 2) + ratio);
            }
        }

        var rows = new DerivedRows(graph, draws, inputs, _ => false, seed);
        var sums = observations.ConvertAll(_ => new Sums());
        var (values, random) = (new double[results + (3 * observations.Count)], new RandomStream(seed, Stream));
        int lag = draws.Chains > 1 ? draws.DrawsPerChain : draws.DrawsPerChain / 2;
        var partners = rows.Read(cancellation).Skip(lag).Concat(rows.Read(cancellation));
        foreach (var (one, other) in rows.Read(cancellation).Zip(partners))
        {
            for (int i = 0; i < inputs.Count; i++)
            {
                (values[2 * i], values[(2 * i) + 1]) = (one.Span[i], other.Span[i]);
            }

            program.Run(values, random);
            for (int i = 0, at = results; i < sums.Count; i++, at += 3)
            {
                sums[i].Add(values[at], values[at + 1], values[at + 2]);
            }
        }

        return [.. observations.Zip(sums, (observation, sum) => sum.ToCriteria(observation.Name))];

        Expr StandIn(Expr argument)
        {
            if (argument.IsConstant)
            {
                return argument;
            }

            inputs.Add(new DerivedColumn("", "", null, [argument]));
            return Expr.Variable(2 * (inputs.Count - 1));
        }
    }

    /// <summary>A vector with one law is one observation. A total is none, since it is certain given its parts.</summary>
    private static List<(string Name, int[] Nodes)> Observations(NodeGraph graph)
    {
        var vectorOf = graph.Vectors.SelectMany(vector => vector.Select(node => (node, vector))).ToDictionary();
        bool IsTaken(int node) => graph.Nodes[node] is { Kind: NodeKind.Observed, Law: not ShiftedLaw };
        return
        [
            .. Enumerable.Range(0, graph.Nodes.Length).Where(IsTaken).Select(node => vectorOf.GetValueOrDefault(node) ?? [node])
                .Distinct().Select(nodes => (graph.VariableOf(nodes[0]).NameOf(nodes), Array.FindAll(nodes, IsTaken))),
        ];
    }

    private sealed class Sums
    {
        private double count, mean, squares, divergence, weights, weightedDivergence;
        private double logTotal = double.NegativeInfinity, largestLogWeight = double.NegativeInfinity;

        public void Add(double logDensity, double otherLogDensity, double logRatio)
        {
            double step = logDensity - mean;
            mean += step / ++count;
            squares += step * (logDensity - mean);
            logTotal = Arithmetic.LogAddExp(logTotal, logDensity);
            divergence += logRatio;

            // Weights that take this observation out of both draws' posterior, as shares of the largest so far.
            double logWeight = -logDensity - otherLogDensity, largest = Math.Max(largestLogWeight, logWeight);
            double shrink = Math.Exp(largestLogWeight - largest), weight = Math.Exp(logWeight - largest);
            weights = (weights * shrink) + weight;
            weightedDivergence = (weightedDivergence * shrink) + (weight * logRatio);
            largestLogWeight = largest;
        }

        public ObservationCriteria ToCriteria(string name) => new()
        {
            Name = name,
            MeanDeviance = -2 * mean,
            PD = divergence / count,
            POpt = 2 * weightedDivergence / weights,
            Lppd = logTotal - Math.Log(count),
            PWaic = squares / (count - 1),
        };
    }
}
