namespace PointMass.Graph;

/// <summary>Every pass of every relation, numbered in the order written, each with the values of its counters.</summary>
internal sealed class Instances(int capacity)
{
    private readonly List<(Relation Relation, int FirstCounter)> instances = new(capacity);
    private readonly List<int> counters = new(capacity);

    public int Count => instances.Count;

    /// <summary>Records the instance that the counters now stand at.</summary>
    public void Add(Relation relation, Evaluation evaluation)
    {
        instances.Add((relation, counters.Count));
        counters.AddRange(evaluation.Counters.AsSpan(0, relation.CounterNames.Length));
        relation.InstanceCount++;
    }

    public Relation RelationOf(int instance) => instances[instance].Relation;

    /// <summary>Sets the counters to those of an instance.</summary>
    public Relation Enter(int instance, Evaluation evaluation)
    {
        var (relation, first) = instances[instance];
        counters.CopyTo(first, evaluation.Counters, 0, relation.CounterNames.Length);
        evaluation.CounterNames = relation.CounterNames;
        evaluation.Instance = (instance, relation.Place);
        return relation;
    }
}
