using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Compilation;

/// <summary>
/// The log weight of a pair of cells, in bits, as the routines over segments take it: parts that depend on one end at most, and
/// what is left to do for every pair. A mixture gives a weight for each of its components.
/// </summary>
internal sealed class PairForm
{
    private const int MostComponents = 3;

    /// <param name="role">The pair's factors.</param>
    /// <param name="middle">A variable to stand for the child's middle node.</param>
    public PairForm(TermRole role, int middle)
    {
        var form = new TableForm(role.Child, role.Parent, middle);
        var components = ComponentsOf(role.Family.Template, form).ConvertAll(form.InBits);
        var (parts, inputs, rests) = form.Split(components);
        Parts = parts;
        Weights = new PairWeights(
            new RoutineSpec(new Tape(rests), inputs, Output.Table, Precision.Single), components.TrueForAll(form.IsBilinear));
    }

    public List<Expr> Parts { get; }

    public PairWeights Weights { get; }

    private static List<Expr> ComponentsOf(Expr logDensity, TableForm form)
    {
        var sum = new LinearForm(Tape.Share(logDensity));
        if (sum.Terms.Where(term => form.ReadsBothEnds(term.Part)).ToList() is not [{ Weight: 1, Part.Op: Op.LogAddExp } mixture])
        {
            return [logDensity];
        }

        var rest = sum.Terms.Where(term => term != mixture)
            .Aggregate((Expr)sum.Constant, (total, term) => LinearForm.Plus(total, term.Weight, term.Part));
        List<Expr> components = [.. Flatten(mixture.Part).Take(MostComponents + 1).Select(component => component + rest)];
        return components.Count <= MostComponents ? components : [logDensity];

        static IEnumerable<Expr> Flatten(Expr expr) => expr.Op == Op.LogAddExp ? expr.Arguments.SelectMany(Flatten) : [expr];
    }
}

/// <summary>All that determines the routines over segments, and the record that they keep for each row.</summary>
/// <param name="Spec">Its outputs are the components' log weights, and its inputs the parts.</param>
/// <param name="IsBilinear">Whether the two ends meet only in a product of the child with a function of the parent.</param>
/// <remarks>
/// A record is a list of vectors. First come the mask of linked sites, and a place for each part that reads neither end. Then,
/// for each cell, comes the log weight of all that lies at and after it, and each of the other parts.
/// </remarks>
internal sealed record PairWeights(RoutineSpec Spec, bool IsBilinear)
{
    public int Components => Spec.Body.Outputs.Length;

    public int VectorsOfSite => 1 + Spec.Inputs.AsSpan().Count(Input.Step);

    public int VectorsOfCell => 2 + Spec.Inputs.Length - VectorsOfSite;

    /// <summary>A part's place among the vectors of the site or of a cell.</summary>
    public int PlaceOf(int part) =>
        1 + Spec.Inputs.Take(part).Count(input => input == Input.Step == (Spec.Inputs[part] == Input.Step));
}
