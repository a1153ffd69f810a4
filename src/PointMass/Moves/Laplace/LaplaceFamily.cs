using PointMass.Graph;
using PointMass.Switches;

namespace PointMass.Moves;

/// <summary>The Laplace block update: all real states at once, with the parameters that act on them.</summary>
internal sealed class LaplaceFamily(ModelStructure structure) : IMoveFamily
{
    public string Name => "normal approximation";

    public Mechanism? Mechanism => Switches.Mechanism.NormalApproximation;

    public string? Obstacle => structure.Field is null ? "there are no real states with a banded curvature" : null;

    public string? MovesOf(UnknownArray array) => structure.Field?.Slots.Contains(array.Unknowns[0].Slot) == true ? Name : null;

    public IEnumerable<MoveOffer> Offers(Request request, ChainContext context)
    {
        if (structure.Field is { } field)
        {
            var moved = field.Slots.Select(slot => structure.Graph.UnknownAt(slot)!).Concat(ParametersBeside(field));
            yield return new MoveOffer(new MoveSpec(Name, structure.VariablesOf(moved))) { LearningRate = 1 };
        }
    }

    public TunedMove Build(MoveSpec spec, ChainContext context) =>
        new LaplaceTuner(spec, structure, ParametersBeside(structure.Field!));

    /// <summary>The parameters that walk with the field: those that act on it and are no part of it.</summary>
    private Unknown[] ParametersBeside(LatentField field)
    {
        bool[] factors = structure.Graph.MarkFactors(field.Slots);
        var outside = structure.JointParameters.Where(parameter => Array.IndexOf(field.Slots, parameter.Slot) < 0);
        return [.. outside.Where(parameter => structure.Graph.ActsOn(parameter.Slot, factors))
            .Take(ParameterGroups.LargestJointGroup)];
    }
}
