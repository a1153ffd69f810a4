using PointMass.Numerics;
using PointMass.Sampling;

namespace PointMass.Tests.Calibration;

/// <summary>The mean and variance of <c>x[2]</c> in the example <c>four-steps</c>, whose posterior is known exactly.</summary>
internal sealed record FourSteps(Estimate Mean, Estimate Variance)
{
    public static FourSteps Exact { get; } = new(new(47.4 / 34, 0), new(15.0 / 34, 0));

    /// <summary>The larger error of the two, in standard errors.</summary>
    public double Score => Math.Max(Math.Abs(Mean.ScoreAgainst(Exact.Mean)), Math.Abs(Variance.ScoreAgainst(Exact.Variance)));

    /// <summary>By <c>--sampler pmpmh</c> on the state grid.</summary>
    public static FourSteps AsShipped(int cells, double span, int sweeps)
    {
        using var chain = Compile(new PmpmhSampler { Cells = cells, Span = span })
            .CreateChain(new(Seed: 1, Number: 1, Warmup: 100));
        chain.WarmUp(_ => { }, default);
        var row = new double[4];
        return From(sweeps, () =>
        {
            chain.Advance();
            chain.Read(row);
            return row[1];
        });
    }

    /// <summary>By the paper's Approach 3, with or without the reverse grid.</summary>
    public static FourSteps ByPlainMove(int cells, double span, int sweeps, Fault fault)
    {
        var plan = Compile(new PmpmhSampler()).Plan;
        var (layer, values, random) = (plan.Structure.Layers[0].Layer, plan.Graph.NewValues(), new RandomStream(1));
        var move = new PlainPathMove(plan.Model, layer, cells, span, fault);
        Array.ForEach(layer.Slots, slot => values[slot] = Exact.Mean.Value);
        return From(sweeps, () =>
        {
            move.Step(values, random);
            return values[layer.Slots[1]];
        });
    }

    private static Posterior Compile(SamplerOptions sampler)
    {
        string folder = Repository.PathOf("examples", "four-steps");
        var data = ModelData.Load(Path.Combine(folder, "data.csv"));
        return (Posterior)Model.Load(Path.Combine(folder, "model.bug")).Compile(data, sampler, monitor: null).Posterior;
    }

    private static FourSteps From(int sweeps, Func<double> next)
    {
        double[] draws = [.. Enumerable.Range(0, sweeps).Select(_ => next())];
        var mean = Estimate.Of(draws);
        return new FourSteps(mean, Estimate.Of(Array.ConvertAll(draws, x => (x - mean.Value) * (x - mean.Value))));
    }
}
