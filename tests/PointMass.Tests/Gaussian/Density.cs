using PointMass.Compilation;
using PointMass.Graph;
using PointMass.Numerics;

namespace PointMass.Tests.Gaussian;

/// <summary>A model's whole log density, as the chain computes it.</summary>
internal sealed class Density
{
    private static readonly RoutineCache Routines = new(Hardware.Width);

    private readonly int[] slots;
    private readonly LogFullConditional exact;

    /// <param name="graph">The model.</param>
    /// <param name="unknowns">Their values, by node.</param>
    public Density(FactorGraph graph, double[] unknowns)
    {
        (Model, Values, slots) = (new(graph, Routines), graph.NewValues(), [.. graph.Unknowns.Select(unknown => unknown.Slot)]);
        Array.ForEach(slots, slot => Values[slot] = unknowns[slot]);
        Model.Settle(Values);
        exact = new LogFullConditional(Model, slots);
    }

    public CompiledGraph Model { get; }

    public double[] Values { get; }

    /// <summary>With every constant.</summary>
    public double Total => exact.Total(Values) + Model.Graph.Rewriting.LogConstant;

    /// <summary>Against central differences, for an even sample of the unknowns.</summary>
    public void AssertGradient()
    {
        const double Step = 1e-5;
        var gradient = new double[slots.Length];
        double logDensity = new DensityGradient(Model, slots).Evaluate(Values, gradient);
        for (int i = 0; i < slots.Length; i += i < 12 ? 1 : 1 + (slots.Length / 12))
        {
            double middle = Values[slots[i]];
            Values[slots[i]] = middle + Step;
            double above = Total;
            Values[slots[i]] = middle - Step;
            double difference = (above - Total) / (2 * Step);
            Values[slots[i]] = middle;

            // The error of a central difference is of the order of the step squared, plus rounding over the step.
            Assert.Equal(difference, gradient[i], (1e-5 * Math.Abs(difference)) + (1e-11 * (100 + Math.Abs(logDensity)) / Step));
        }

        exact.Settle(Values);
    }
}
