using PointMass.Graph;
using PointMass.Switches;

namespace PointMass.Moves;

/// <summary>The Laplace block update: all real states at once, with the parameters that act on them.</summary>
internal sealed class LaplaceFamily(ModelStructure structure) : IMoveFamily
{
    public string Name => "normal approximation";

    public string? MovesOf(UnknownArray array) => structure.Field?.Slots.Contains(array.Unknowns[0].Slot) == true ? Name : null;

    public IEnumerable<MoveOffer> Candidates(ChainContext context)
    {
        if (context.WantsLearnedMoves && structure.Field is { } field)
        {
            var moved = field.Slots.Select(slot => structure.Graph.UnknownAt(slot)!).Concat(ParametersBeside(field));
            yield return new MoveOffer(new MoveSpec(Name, structure.VariablesOf(moved))) { LearningRate = 1 };
        }
    }

    public TunedMove Build(MoveSpec spec, ChainContext context)
    {
        var field = structure.Field!;
        var parameters = ParametersBeside(field);
        var block = LearnedProposals.Block(context, $"{Name} block", parameters, 0, parameters.Length);
        var move = context.Shared(Name, () => new LaplaceMove(structure.Model, field, block), (move, learned) =>
            Array.ConvertAll(field.Slots, slot => learned.Means[slot]).CopyTo(move.Centres, 0));
        move.Walk.Close ??= structure.Switches.Uses(Mechanism.RatioFit) ? new RatioFit(block) : null;
        return new LaplaceTuner(spec, move, hasSeveralLayers: structure.Layers.Length > 1);
    }

    /// <summary>The parameters that walk with the field: those that act on it and are no part of it.</summary>
    private Unknown[] ParametersBeside(LatentField field)
    {
        bool[] factors = structure.Graph.MarkFactors(field.Slots);
        var outside = structure.JointParameters.Where(parameter => Array.IndexOf(field.Slots, parameter.Slot) < 0);
        return [.. outside.Where(parameter => structure.Graph.ActsOn(parameter.Slot, factors))
            .Take(ParameterGroups.LargestJointGroup)];
    }
}
