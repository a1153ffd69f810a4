using PointMass.Graph;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Compilation;

/// <summary>
/// Some expressions of a family's leaves, split into a prologue that depends only on shared slots and a routine for the rest. It
/// serves any of the family's instances. Immutable.
/// </summary>
internal sealed class FamilyCode
{
    /// <param name="family">Whose leaves the variables are.</param>
    /// <param name="outputs">What to compute.</param>
    /// <param name="layout">How the routine reads and writes.</param>
    /// <param name="cache">Where to get the routine.</param>
    public FamilyCode(Family family, IReadOnlyList<Expr> outputs, FamilyRoutine.Layout layout, RoutineCache cache)
    {
        (Family, Layout) = (family, layout);
        var hoisted = new List<Expr>();
        bool IsShared(int variable) => !layout.Supplied.ContainsKey(variable) && family.Leaves[variable].IsShared;
        var dependence = new Dependence(variable => IsShared(variable) ? 0 : 1);
        var bodies = outputs.Select(output => dependence.Hoist(output, mask => mask == 0, part =>
        {
            hoisted.Add(part);
            return Expr.Variable(-hoisted.Count);
        })).ToList();

        // Equal hoisted parts must be one input, or the outputs would share none of the work that reads them.
        Prologue = new Tape(hoisted);
        int First(int variable) =>
            variable >= 0 ? variable : -1 - Array.IndexOf(Prologue.Outputs, Prologue.Outputs[-1 - variable]);
        Variables = [.. bodies.SelectMany(body => body.Variables()).Select(First).Distinct()];
        var body = new Tape(bodies.ConvertAll(expr =>
            expr.Substitute(variable => Expr.Variable(Array.IndexOf(Variables, First(variable))))));
        Input InputOf(int variable) => variable < 0 ? Input.Uniform : layout.Supplied.GetValueOrDefault(variable, layout.Columns);
        Routine = cache.Get(
            new RoutineSpec(body, Array.ConvertAll(Variables, InputOf), layout.Output, Precision.Double)
            {
                RowsAtOnce = layout.RowsAtOnce,
            });
        SharedLeaves = [.. hoisted.SelectMany(part => part.Variables()).Distinct()];
    }

    public Family Family { get; }

    public FamilyRoutine.Layout Layout { get; }

    public Tape Prologue { get; }

    /// <summary>The leaves that the prologue reads.</summary>
    public int[] SharedLeaves { get; }

    public VectorRoutine Routine { get; }

    /// <summary>For each input of the routine: its variable, or -1 less its number among the prologue's outputs.</summary>
    public int[] Variables { get; }
}
