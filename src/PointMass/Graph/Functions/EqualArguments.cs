using System.Runtime.InteropServices;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>Gives one key to calls whose arguments are the same, so that equal rows of data are worked out once.</summary>
internal sealed class EqualArguments
{
    private readonly Dictionary<Expr, int> formulas = [];
    private readonly List<long> marks = [];

    public string KeyOf(Value?[] arguments, NodeTable nodes)
    {
        marks.Clear();
        foreach (var array in arguments.Select(value => value?.ToTensor()))
        {
            marks.AddRange([array?.Dimensions.Length ?? -1, .. array?.Dimensions ?? []]);
            foreach (var element in array?.Elements ?? [])
            {
                var part = element;
                while (part.Op == Op.Variable
                    && nodes[part.Index] is { Kind: NodeKind.Deterministic, Definition.Op: Op.Variable } copy)
                {
                    part = copy.Definition;
                }

                if (part.Arguments.Length > 0)
                {
                    formulas.TryAdd(part, formulas.Count);
                }

                marks.Add((long)part.Op);
                marks.Add(part.Arguments.Length > 0 ? formulas[part] : BitConverter.DoubleToInt64Bits(part.Value));
            }
        }

        return new string(MemoryMarshal.Cast<long, char>(CollectionsMarshal.AsSpan(marks)));
    }
}
