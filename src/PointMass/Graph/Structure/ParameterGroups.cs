namespace PointMass.Graph;

/// <summary>Consecutive <see cref="ParameterGroups.Parameters"/> that are proposed together.</summary>
/// <param name="First">The first of them.</param>
/// <param name="Size">How many.</param>
/// <param name="Touches">The latent arrays that they act on.</param>
/// <param name="Drags">Whether all states follow them, or only a layer that is summed out.</param>
internal sealed record ParameterGroup(int First, int Size, IReadOnlyList<UnknownArray> Touches, bool Drags);

/// <summary>Groups the real parameters by the latent arrays that they act on.</summary>
internal sealed class ParameterGroups
{
    /// <summary>The most parameters in one proposal. A fitted t distribution is seldom accepted in more dimensions.</summary>
    public const int LargestJointGroup = 12;

    private const int MostParameters = 40, LargestGroup = 8;

    private readonly List<Unknown> ordered = [];
    private readonly List<ParameterGroup> groups = [];

    public ParameterGroups(FactorGraph graph, IReadOnlyList<UnknownArray> arrays, Unknown[] parameters)
    {
        UnknownArray[] latent = [.. arrays.Where(array => array.Role != Role.Parameter)];
        var factorsOf = Array.ConvertAll(latent, array => graph.MarkFactors(array.Unknowns.Select(state => state.Slot)));
        List<UnknownArray> Touched(Unknown parameter) => [.. latent.Where((_, i) => graph.ActsOn(parameter.Slot, factorsOf[i]))];

        // Scalars come before the elements of arrays, and parameters that act on no latent array come last.
        var chosen = parameters.OrderBy(parameter => graph.Nodes.VariableOf(parameter.Slot).Length).Take(MostParameters);
        var alike = chosen.GroupBy(parameter => string.Join(' ', Touched(parameter).Select(array => array.Variable.First)));
        foreach (var members in alike.OrderBy(members => members.Key == ""))
        {
            AddInEvenPieces([.. members], Touched(members.First()));
        }

        if (latent.Length + latent.Sum(array => array.Layers.Count) > 2)
        {
            AddJointGroup();
        }

        (Parameters, All) = ([.. ordered], [.. groups]);
    }

    /// <summary>The parameters whose joint law warm-up approximates, group after group.</summary>
    public Unknown[] Parameters { get; }

    public ParameterGroup[] All { get; }

    private void AddInEvenPieces(Unknown[] members, List<UnknownArray> touched)
    {
        int pieces = (members.Length + LargestGroup - 1) / LargestGroup;
        foreach (var piece in members.Chunk((members.Length + pieces - 1) / pieces))
        {
            groups.Add(new ParameterGroup(ordered.Count, piece.Length, touched, Drags: touched.Count > 0));
            ordered.AddRange(piece);
        }
    }

    /// <summary>
    /// With several arrays there is no telling which works: all parameters at once with every state dragged along, or each
    /// group with the other arrays left alone. Warm-up gets both.
    /// </summary>
    private void AddJointGroup()
    {
        var acting = groups.FindAll(group => group.Drags);
        int size = acting.Sum(group => group.Size);
        if (size is 0 or > LargestJointGroup)
        {
            return;
        }

        for (int i = 0; i < groups.Count; i++)
        {
            groups[i] = groups[i] with { Drags = false };
        }

        groups.Add(new ParameterGroup(0, size, [.. acting.SelectMany(group => group.Touches).Distinct()], Drags: true));
    }
}
