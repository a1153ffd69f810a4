using PointMass.Compilation;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Filtering;

/// <summary>
/// Expressions of the rows of a <see cref="Cloud"/>, as vector code. Every part that reads no row is an input, so the instances
/// of a statement share one routine.
/// </summary>
internal sealed class RowFormula
{
    /// <param name="outputs">Each with the row that it is written to, which it may also read.</param>
    /// <param name="varies">Whether an expression reads a row.</param>
    /// <param name="sourceOf">The row of a variable that varies, and otherwise the complement of an expression's place.</param>
    /// <param name="cache">Where to get the routine.</param>
    public RowFormula(
        IReadOnlyList<(int Row, Expr Value)> outputs, Func<Expr, bool> varies, Func<Expr, int> sourceOf, RoutineCache cache)
    {
        var (leaves, done) = (new OrderedDictionary<int, Expr>(), new Dictionary<Expr, Expr>());
        var body = new Tape([.. outputs.Select(output => Template(output.Value))]);
        (Sources, Targets) = ([.. leaves.Keys], [.. outputs.Select(output => output.Row)]);
        Input[] inputs = Array.ConvertAll(Sources, source => source < 0 ? Input.Uniform : Input.Lane);
        Routine = cache.Get(new RoutineSpec(body, inputs, Output.Doubles, Precision.Double));

        Expr Template(Expr part)
        {
            if (part.Op == Op.Variable || !varies(part))
            {
                int source = sourceOf(part);
                leaves.TryAdd(source, Expr.Variable(leaves.Count));
                return leaves[source];
            }

            if (!done.TryGetValue(part, out var template))
            {
                var plain = CarriedNodes.Plain(part);
                done[part] = template = plain != part ? Template(plain) : part.With(Array.ConvertAll(part.Arguments, Template));
            }

            return template;
        }
    }

    public VectorRoutine Routine { get; }

    /// <summary>For each of the routine's variables: a row, or the complement of a place among the values.</summary>
    public int[] Sources { get; }

    public int[] Targets { get; }
}

/// <summary>Makes the formulas of a plan's steps.</summary>
internal sealed class RowFormulas(FilterPlan plan, Inputs inputs, RoutineCache cache)
{
    public RowFormula Of(params IReadOnlyList<(int Row, Expr Value)> outputs) =>
        new(outputs, plan.Carried.Varies, SourceOf, cache);

    public int RowOf(int node) => Cloud.FirstRegister + plan.RegisterOf(node);

    private int SourceOf(Expr leaf) =>
        !plan.Carried.Varies(leaf) ? ~inputs.PlaceOf(leaf) : leaf.Index < 0 ? ~leaf.Index : RowOf(leaf.Index);
}
