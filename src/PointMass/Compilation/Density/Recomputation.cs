using System.Runtime.CompilerServices;
using PointMass.Graph;
using PointMass.Symbolic;

namespace PointMass.Compilation;

/// <summary>Brings stored deterministic nodes up to date, one after another. Not thread-safe.</summary>
internal sealed class Recomputation
{
    private readonly Formula[] formulas;
    private readonly Tape[] tapes;
    private readonly double[] leafValues, registers;

    public Recomputation(Formula[] formulas)
    {
        this.formulas = formulas;
        var byFamily = formulas.Select(formula => formula.Family).Distinct()
            .ToDictionary(family => family, family => new Tape(family.Template));
        tapes = Array.ConvertAll(formulas, formula => byFamily[formula.Family]);
        leafValues = new double[byFamily.Keys.Select(family => family.Leaves.Length).DefaultIfEmpty().Max()];
        registers = new double[byFamily.Values.Select(tape => tape.Length).DefaultIfEmpty().Max()];
        Work = tapes.Sum(tape => 12.0 * tape.Length);
    }

    public double Work { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(double[] values)
    {
        for (int i = 0; i < formulas.Length; i++)
        {
            formulas[i].Family.ReadLeaves(formulas[i].Instance, values, leafValues);
            values[formulas[i].Slot] = tapes[i].Run(leafValues, registers);
        }
    }
}
