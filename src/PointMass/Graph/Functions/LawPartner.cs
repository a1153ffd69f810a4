using PointMass.Language;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>The <c>r</c> function of a law, which is run on numbers at each draw. Thread-safe.</summary>
internal sealed class LawPartner
{
    private readonly NodeTable nodes = new();
    private readonly InlinedFunction function;
    private readonly CallSyntax call;

    // For each of its parameters: where its elements start among the law's arguments, and its extents.
    private readonly (int Start, int[] Dimensions)?[] sources;
    private readonly ScalarFunction[] components;
    private (double[] Arguments, double[] Draw) last = ([], []);

    /// <param name="syntax">The <c>r</c> function.</param>
    /// <param name="vocabulary">What it may name.</param>
    /// <param name="arguments">The law's arguments, by the names that its <c>d</c> function has for them.</param>
    /// <param name="length">The number of values in a draw.</param>
    /// <exception cref="InputException">It cannot be read, or its parameters are not the law's.</exception>
    public LawPartner(FunctionSyntax syntax, Vocabulary vocabulary, (string Name, int[] Dimensions)[] arguments, int length)
    {
        function = new FunctionLibrary(vocabulary, nodes).Bind(syntax, syntax.Place);
        call = new CallSyntax(syntax.Place, syntax.Name, []);
        sources = [.. syntax.Parameters.Skip(1).Select(parameter =>
            Array.FindIndex(arguments, argument => argument.Name == parameter.Name) is >= 0 and int position
                ? (arguments[..position].Sum(earlier => (int)Shape.Count(earlier.Dimensions)), arguments[position].Dimensions)
                : parameter.Default is not null ? ((int, int[])?)null
                : throw syntax.Place.Error($"{syntax.Name} takes '{parameter.Name}', which its d function is not given."))];
        components = [.. Enumerable.Range(0, length).Select(component => new ScalarFunction(syntax.Name, values =>
            FromSeed(values) is var draw && draw.Length == length ? draw[component] : double.NaN))];
    }

    /// <summary>One component of a vector, as a function of a uniform seed that all its components share.</summary>
    public Expr Component(int component, Expr seed, Expr[] arguments) => Expr.Call(components[component], [seed, .. arguments]);

    /// <summary>Empty if the function fails on these arguments.</summary>
    public double[] Draw(RandomStream random, ReadOnlySpan<double> arguments)
    {
        var elements = Array.ConvertAll(arguments.ToArray(), Expr.Constant);
        Value?[] values =
        [
            function.Syntax.IsBuiltIn ? components.Length : 1.0,
            .. sources.Select(source => source is var (start, dimensions)
                ? new Tensor(dimensions, elements[start..(start + (int)Shape.Count(dimensions))])
                : (Value?)null),
        ];
        lock (function)
        {
            try
            {
                var draw = function.Call(values, call, new Evaluation(null, nodes, []) { Random = random });
                return [.. Enumerable.Range(0, draw.Length).Select(draw.NumberAt)];
            }
            catch (InputException)
            {
                return [];
            }
        }
    }

    private double[] FromSeed(ReadOnlySpan<double> values)
    {
        lock (function)
        {
            if (!values.SequenceEqual(last.Arguments))
            {
                last = (values.ToArray(), Draw(new RandomStream(BitConverter.DoubleToInt64Bits(values[0])), values[1..]));
            }

            return last.Draw;
        }
    }
}
