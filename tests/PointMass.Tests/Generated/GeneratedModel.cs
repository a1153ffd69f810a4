using System.Globalization;
using PointMass.Graph;
using PointMass.Symbolic;
using PointMass.Tests.Graph;

namespace PointMass.Tests.Generated;

/// <summary>A generated model, with data that were simulated from it and then disturbed, and points at which to try it.</summary>
internal sealed class GeneratedModel
{
    // Beyond a logit of 18, the plain sum itself would round 1 - z * ilogit(...) by more than the tolerance.
    private static readonly (string Name, double Low, double High, double[] Extremes)[] Parameters =
    [
        ("f", 0.2, 0.8, [1e-9, 1 - 1e-9]), ("g", 0.05, 0.3, [1e-9]), ("p", 0.2, 0.8, [1e-9, 1 - 1e-9]), ("a", 1, 4, [-9, 9]),
        ("b", -1, 1, [-9, 9]), ("s", 0.3, 1.5, [0.02]), ("m", 0.5, 2.5, [1e-6]), ("k", 3, 20, [1e9, 1e18]),
    ];

    private readonly Choices choices;
    private readonly NodeGraph prior;
    private readonly double[] truth;

    public GeneratedModel(Choices choices)
    {
        (this.choices, Writer) = (choices, new ModelWriter(choices));
        prior = TestModel.Unroll(Writer.Text);
        truth = prior.KnownValues();
        var random = choices.Stream("simulation");
        SetParameters(prior, truth, point: 0);
        foreach (int index in prior.Order.Where(index => double.IsNaN(truth[index])))
        {
            var node = prior.Nodes[index];
            double[] arguments = Array.ConvertAll(node.Arguments, argument => argument.Evaluate(truth));
            truth[index] = node.Law?.Draw(random, arguments) ?? arguments[0];
        }

        // The plain sum over counts is dear, so their rows repeat.
        DistinctRows = Writer.Kind == Kind.Count ? 2 : Writer.Rows;
        Data = string.Join("; ", "y u x z".Split(' ').Select(prior.Find).OfType<Variable>().Select(DataOf).OfType<string>());
    }

    public ModelWriter Writer { get; }

    public string Data { get; }

    private int DistinctRows { get; }

    /// <summary>Values of the model's nodes: the simulated states, under parameters that are the true ones at point 0.</summary>
    public double[] At(NodeGraph graph, int point)
    {
        double[] values = graph.KnownValues();
        var random = choices.Stream($"jitter {point}");
        foreach (var variable in graph.Variables)
        {
            var simulated = prior.Find(variable.Name)!;
            foreach (int node in variable.Nodes.Where(node => graph.Nodes[node].Kind == NodeKind.Unknown))
            {
                values[node] = truth[simulated.First + Repeated(node - variable.First)]
                    + (graph.Nodes[node].Law!.IsDiscrete ? 0 : 0.1 * random.Uniform());
            }
        }

        SetParameters(graph, values, point);
        return graph.Compute(values);
    }

    public override string ToString() => $"{Writer.Text}\n{Data}";

    private int Repeated(int offset) => offset - (offset % Writer.Rows) + (offset % Writer.Rows % DistinctRows);

    private void SetParameters(NodeGraph graph, double[] values, int point)
    {
        var random = choices.Stream($"point {point}");
        foreach (var (name, low, high, extremes) in Parameters)
        {
            double ordinary = low + ((high - low) * random.Uniform());
            bool isExtreme = point > 0 && choices.Sometimes($"extreme {name} at {point}", onceIn: 6);
            values[graph.Find(name)!.First] = isExtreme ? choices.Of($"which {name} at {point}", extremes) : ordinary;
        }
    }

    private string? DataOf(Variable variable)
    {
        double[] data = [.. variable.Nodes.Select(node => prior.Nodes[node].Law is null ? double.NaN : truth[node])];
        var random = choices.Stream($"data of {variable.Name}");
        double missing = variable.Name == "z" ? choices.Of("observed states", 1, 1, 1, 0.8) : choices.Of("missing", 0, 0.1, 0.6);
        for (int i = 0; i < data.Length; i++)
        {
            data[i] = random.Uniform() < missing ? double.NaN : data[i];
        }

        if (variable.Name == "y")
        {
            AddOutliers(variable, data);
        }

        var cells = data.Select((_, i) => data[Repeated(i)])
            .Select(cell => double.IsNaN(cell) ? "NA" : cell.ToString(CultureInfo.InvariantCulture));
        return variable.Name == "z" && missing == 1
            ? null
            : $"{variable.Name}={string.Join('x', variable.Dimensions)}:{string.Join(',', cells)}";
    }

    /// <summary>At one time of the first row, on one visit or on all.</summary>
    private void AddOutliers(Variable y, double[] data)
    {
        var law = prior.Nodes[y.First].Law!;
        double value = choices.Of("outlier", double.NaN, 0, 0, 4, 40), most = ValueRange.Of(prior.Nodes[y.First]).Greatest;
        int time = choices.Of("time of outlier", Writer.Times - 1, Writer.Times / 2, 0);
        for (int visit = 0; visit < choices.Of("visits of outlier", 1, Writer.Visits) && !double.IsNaN(value); visit++)
        {
            double least = Math.Max(ValueRange.Of(prior.Nodes[y.First]).Least + (law.IsDiscrete ? 0 : 0.01), -1);
            data[Writer.Rows * (time + (Writer.Times * visit))] = Math.Clamp(value, least, most);
        }
    }
}
