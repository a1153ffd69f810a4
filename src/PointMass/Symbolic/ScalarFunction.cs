namespace PointMass.Symbolic;

/// <summary>
/// A pure, thread-safe function with no vector form. Routines are shared by the identity of this object, so make
/// one for each function, never one for each call.
/// </summary>
internal sealed class ScalarFunction(string name, Func<ReadOnlySpan<double>, double> body)
{
    /// <summary>The sum of the products of its arguments, taken in pairs.</summary>
    public static ScalarFunction Dot { get; } = new("inprod", SumOfProducts) { IsStored = true };

    public string Name => name;

    /// <summary>Whether its calls must be stored operations, which no routine or tape has.</summary>
    public bool IsStored { get; init; }

    /// <summary>The function of which it is the head, if any.</summary>
    public MatrixFunction? Matrix { get; init; }

    /// <summary>Whether it is flat between its jumps, so that its derivative is 0.</summary>
    public bool IsStepFunction { get; init; }

    /// <summary>Bounds on its value, if it is never NaN.</summary>
    public (double Least, double Greatest)? Range { get; init; }

    /// <summary>The derivative at an argument, for a function of one argument; null if it must be differenced.</summary>
    public Func<Expr, Expr>? Slope { get; init; }

    /// <summary>A rough count of processor cycles for one vector of calls.</summary>
    public double Cost { get; init; } = 800;

    /// <summary>
    /// Whether its first argument only says if it is needed, which it seldom is. Where that is 0 so is its value, at no cost.
    /// </summary>
    public bool IsRare { get; private init; }

    /// <summary>
    /// The derivatives of a rare function by its other arguments, as rare functions. Those not given count as 0.
    /// </summary>
    public ScalarFunction[] Partials { get; private init; } = [];

    /// <summary>Makes a <see cref="IsRare">rare</see> function, whose body takes the arguments after the first.</summary>
    public static ScalarFunction Rare(string name, Func<ReadOnlySpan<double>, double> body, params ScalarFunction[] partials) =>
        new(name, arguments => arguments[0] == 0 ? 0 : body(arguments[1..])) { IsRare = true, Partials = partials, Cost = 1 };

    /// <summary>Returns NaN outside its domain; never throws.</summary>
    public double Invoke(ReadOnlySpan<double> arguments) => body(arguments);

    private static double SumOfProducts(ReadOnlySpan<double> pairs)
    {
        double sum = 0;
        for (int i = 0; i < pairs.Length; i += 2)
        {
            sum += pairs[i] * pairs[i + 1];
        }

        return sum;
    }
}
