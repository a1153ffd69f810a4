using PointMass.Numerics;

namespace PointMass.Symbolic;

/// <summary>
/// The <see cref="LeastSquaresSolver.LogIntegral">log integral</see> of a normal density, as a function of its numbers.
/// </summary>
internal sealed class GaussianIntegral(LeastSquares problem) : MatrixFunction("Gaussian integral", problem.InputCount, 1)
{
    // With a larger error it has no value. A chain that comes near this starts again, and holds the states.
    private const double MostError = 1;

    public override double Work => problem.Work;

    /// <summary>A draw by place, given the values of some slots. It is valid until the calling thread's next use.</summary>
    public double[] Draw(double[] values, int[] inputs, RandomStream random) => At(values, inputs).Solver.Draw(random);

    /// <summary>The same, or null if the integral has no value there.</summary>
    public double[]? TryDraw(double[] values, int[] inputs, RandomStream random) =>
        At(values, inputs) is var code && double.IsFinite(code.Results[0]) ? code.Solver.Draw(random) : null;

    protected override MatrixRoutine NewRoutine() => new Code(this, problem);

    private Code At(double[] values, int[] inputs)
    {
        var code = (Code)Routine;
        Spans.Gather(values, inputs, code.Inputs);
        code.Run();
        return code;
    }

    private sealed class Code(GaussianIntegral function, LeastSquares problem) : MatrixRoutine(function)
    {
        public LeastSquaresSolver Solver { get; } = new(problem);

        protected override void Compute() =>
            Results[0] = Solver.LogIntegral(Inputs) is var found && Solver.Error < MostError ? found : double.NaN;

        public override void Reverse()
        {
            Array.Clear(InputAdjoints);
            Solver.AddGradient(ResultAdjoints[0], InputAdjoints);
        }
    }
}
