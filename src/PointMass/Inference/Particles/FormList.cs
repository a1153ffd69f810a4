using PointMass.Compilation;
using PointMass.Graph;

namespace PointMass.Inference;

/// <summary>
/// One expression to evaluate for all particles: the number of its form, and its position among that form's instances.
/// </summary>
internal readonly record struct Use(int Form, int Position);

/// <summary>Sorts instances of families by which of their leaves differ between particles.</summary>
internal sealed class FormList
{
    private readonly Dictionary<Family, List<int>> numbersOf = [];

    public List<LaneForm> All { get; } = [];

    /// <summary>Files an instance in which the slots drawn before some time differ between particles.</summary>
    public Use Add(Family family, int instance, int[] timeOf, int before = int.MaxValue)
    {
        int[] lanes = [.. Enumerable.Range(0, family.Leaves.Length)
            .Where(leaf => family.Leaves[leaf].SlotAt(instance) is >= 0 and int slot && timeOf[slot] < before)];
        var numbers = numbersOf.GetValueOrDefault(family) ?? (numbersOf[family] = []);
        int number = numbers.FirstOrDefault(known => All[known].LaneLeaves.AsSpan().SequenceEqual(lanes), All.Count);
        if (number == All.Count)
        {
            numbers.Add(number);
            All.Add(new LaneForm(family, lanes, []));
        }

        All[number].Instances.Add(instance);
        return new Use(number, All[number].Instances.Count - 1);
    }
}
