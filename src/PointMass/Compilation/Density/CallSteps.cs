using PointMass.Symbolic;

namespace PointMass.Compilation;

/// <summary>Calls of functions that have no vector form. Their derivatives are central differences.</summary>
internal sealed class CallSteps : OperationStep
{
    private const double RelativeStep = 1e-6, WorkPerCall = 100;

    private readonly (int Slot, ScalarFunction Function, int[] Operands, int[] Varying)[] calls;
    private readonly double[] arguments;

    public CallSteps(OperationGraph graph, int[] slots)
    {
        calls = Array.ConvertAll(slots, slot =>
        {
            int[] operands = graph.OperandsOf(slot, stackalloc int[3]).ToArray();
            int[] varying = [.. Enumerable.Range(0, operands.Length).Where(i => graph.ConstantAt(operands[i]) is null)];
            return (slot, graph.FunctionAt(slot)!, operands, varying);
        });
        arguments = new double[calls.Max(call => call.Operands.Length)];
        Work = calls.Sum(call => WorkPerCall + call.Operands.Length);
    }

    public override double Work { get; }

    public override void Run(double[] values)
    {
        foreach (var (slot, function, operands, _) in calls)
        {
            values[slot] = function.Invoke(Gather(operands, values));
        }
    }

    public override void Reverse(double[] values, double[] adjoints)
    {
        foreach (var (slot, function, operands, varying) in calls)
        {
            (double adjoint, adjoints[slot]) = (adjoints[slot], 0);
            var at = Gather(operands, values);
            foreach (int i in adjoint == 0 ? [] : varying.AsSpan())
            {
                double middle = at[i], step = RelativeStep * (Math.Abs(middle) + RelativeStep);
                at[i] = middle + step;
                double above = function.Invoke(at);
                at[i] = middle - step;
                double derivative = (above - function.Invoke(at)) / (2 * step);
                at[i] = middle;
                adjoints[operands[i]] += double.IsFinite(derivative) ? adjoint * derivative : 0;
            }
        }
    }

    private Span<double> Gather(int[] operands, double[] values)
    {
        for (int i = 0; i < operands.Length; i++)
        {
            arguments[i] = values[operands[i]];
        }

        return arguments.AsSpan(0, operands.Length);
    }
}
