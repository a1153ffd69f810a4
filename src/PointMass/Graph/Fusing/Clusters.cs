using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>
/// Divides some operations into clusters, each of which gives one value that is read from outside it: its root. A long sum is
/// one cluster, and each of its terms is another.
/// </summary>
internal sealed class Clusters
{
    private const int FewestTerms = 8, LargestRepeated = 3, LargestCounted = 10_000, Several = -1;

    // A sum whose terms change one at a time is cut into short ones, so that one change still costs few additions. Those of a
    // weighted sum are longer, since they read their terms where they lie.
    private const int MostWeightedApart = 32;

    private readonly OperationGraph graph;
    private readonly int[] readers, owners, sums, levels, sizes, forms;
    private readonly bool[] isMember, isRepeated, changesAtOnce;

    /// <param name="graph">The operations.</param>
    /// <param name="kept">The slots that are read from outside the graph.</param>
    /// <param name="runsWhole">Whether all operations always run together.</param>
    public Clusters(OperationGraph graph, int[] kept, bool runsWhole)
    {
        int[] BySlot() => new int[graph.SlotCount];
        bool[] Flags() => new bool[graph.SlotCount];
        (this.graph, Members, isMember, isRepeated, changesAtOnce) = (graph, graph.All, Flags(), Flags(), Flags());
        (readers, owners, sums, levels, sizes, forms) = (BySlot(), BySlot(), BySlot(), BySlot(), BySlot(), BySlot());
        foreach (int slot in kept)
        {
            (readers[slot], owners[slot]) = (2, Several);
        }

        CountReaders();
        FindOwners(CountTerms(runsWhole));
        Describe();
    }

    /// <summary>All the operations, in rising order.</summary>
    public int[] Members { get; }

    public bool IsSum(int slot) => isMember[slot] && sums[slot] == slot;

    /// <summary>Whether it is a root that can be written as one expression.</summary>
    public bool IsWritable(int slot) => IsRoot(slot) && !IsSum(slot) && HasVectorForm(slot);

    /// <summary>The long sum that alone reads a slot; 0 if there is none.</summary>
    public int SumOf(int slot) => isMember[slot] && sums[slot] != slot ? sums[slot] : 0;

    /// <summary>Whether all the terms of a long sum change whenever one does.</summary>
    public bool ChangesAtOnce(int sum) => changesAtOnce[sum];

    /// <summary>A cluster reads only the roots of lower levels.</summary>
    public int LevelOf(int slot) => levels[slot];

    /// <summary>The operations of a root's expression.</summary>
    public int SizeOf(int root) => sizes[root];

    /// <summary>Equal for roots whose expressions have one shape.</summary>
    public int FormOf(int root) => forms[root];

    /// <summary>A root as an expression over the slots that its cluster reads.</summary>
    public Expr Write(int root)
    {
        var (op, first, second, third) = InOrder(root);
        return second < 0 ? Expr.Apply(op, Read(first))
            : third < 0 ? Expr.Apply(op, Read(first), Read(second))
            : Expr.Apply(op, Read(first), Read(second), Read(third));

        Expr Read(int slot) => IsWrittenOut(slot) ? Write(slot) : graph.ConstantAt(slot) ?? Expr.Variable(slot);
    }

    /// <summary>The terms of a long sum, in the order of their slots.</summary>
    public List<int> TermsOf(int sum)
    {
        var (terms, open) = (new List<int>(), new Stack<int>([graph[sum].Second, graph[sum].First]));
        while (open.TryPop(out int slot))
        {
            if (SumOf(slot) == sum && !IsRoot(slot))
            {
                open.Push(graph[slot].Second);
                open.Push(graph[slot].First);
            }
            else
            {
                terms.Add(slot);
            }
        }

        terms.Sort();
        return terms;
    }

    private bool IsRoot(int slot) => owners[slot] == slot;

    private bool HasVectorForm(int slot) => graph[slot].Op is not (Op.Variable or Op.Call or Op.Result or Op.Fused);

    private bool IsWrittenOut(int slot) => isMember[slot] && (!IsRoot(slot) || isRepeated[slot]);

    private int FormAsOperand(int slot) =>
        slot < 0 ? 0 : IsWrittenOut(slot) ? forms[slot] : graph.ConstantAt(slot) is null ? 1 : 2;

    /// <summary>
    /// The graph orders the operands of a sum or a product by their slots, which differs between like clusters.
    /// </summary>
    private Operation InOrder(int slot) =>
        graph[slot] is { Op: Op.Add or Op.Multiply } both && FormAsOperand(both.First) > FormAsOperand(both.Second)
            ? new Operation(both.Op, both.Second, both.First)
            : graph[slot];

    private void CountReaders()
    {
        Span<int> room = stackalloc int[3];
        for (int i = Members.Length - 1; i >= 0; i--)
        {
            isMember[Members[i]] = readers[Members[i]] > 0;
            foreach (int operand in isMember[Members[i]] ? graph.OperandsOf(Members[i], room) : [])
            {
                readers[operand]++;
            }
        }
    }

    /// <summary>By slot: the terms of the additions that can be joined to it, or 0 if it is no addition.</summary>
    private int[] CountTerms(bool runsWhole)
    {
        var (terms, sources) = (new int[graph.SlotCount], runsWhole ? null : SketchSources());
        var isWeighted = new bool[graph.SlotCount];
        bool IsJoined(int slot) => readers[slot] == 1 && terms[slot] > 0;
        bool IsWeighted(int slot) => isWeighted[slot] || slot < graph.FirstSlot || graph.ConstantAt(slot) is not null
            || (graph[slot] is (Op.Multiply, int first, int second, _)
                && (graph.ConstantAt(first) ?? graph.ConstantAt(second)) is not null);
        foreach (int slot in Members)
        {
            if (isMember[slot] && graph[slot] is (Op.Add, int first, int second, _))
            {
                bool Follows(int part) => graph.ConstantAt(part) is not null
                    || (sources![part] == sources[slot] && (changesAtOnce[part] || !IsJoined(part)));
                terms[slot] = (IsJoined(first) ? terms[first] : 1) + (IsJoined(second) ? terms[second] : 1);
                changesAtOnce[slot] = runsWhole || (Follows(first) && Follows(second));
                isWeighted[slot] = IsWeighted(first) && IsWeighted(second);

                // A sum is cut by giving it a second reader.
                bool isFull = terms[slot] >= (isWeighted[slot] ? MostWeightedApart : FewestTerms);
                readers[slot] += isFull && !changesAtOnce[slot] ? 1 : 0;
            }
        }

        return terms;
    }

    /// <summary>
    /// By slot: the least and the greatest of a hash of the inputs that it depends on, and a bit for each. Slots with equal
    /// sketches nearly always have the same inputs, and a mistake costs only time.
    /// </summary>
    private Sketch[] SketchSources()
    {
        var sketches = new Sketch[graph.SlotCount];
        Span<int> room = stackalloc int[3];
        foreach (int slot in Members)
        {
            foreach (int operand in graph.OperandsOf(slot, room))
            {
                sketches[slot] = sketches[slot].With(operand < graph.FirstSlot ? Sketch.Of(operand) : sketches[operand]);
            }
        }

        return sketches;
    }

    /// <summary>An operation belongs to the cluster of its readers, if they are all in one.</summary>
    private void FindOwners(int[] terms)
    {
        Span<int> room = stackalloc int[3];
        for (int i = Members.Length - 1; i >= 0; i--)
        {
            int slot = Members[i];
            if (!isMember[slot])
            {
                continue;
            }

            bool isInSum = terms[slot] > 0 && sums[slot] > 0;
            sums[slot] = !isInSum && terms[slot] >= FewestTerms ? slot : sums[slot];
            bool isRoot = owners[slot] == Several || IsSum(slot) || !HasVectorForm(slot);
            owners[slot] = isInSum ? sums[slot] : isRoot ? slot : owners[slot];
            bool adds = isInSum || IsSum(slot);
            foreach (int operand in graph.OperandsOf(slot, room))
            {
                bool isOwn = !adds && HasVectorForm(slot) && (owners[operand] == 0 || owners[operand] == owners[slot]);
                owners[operand] = isOwn ? owners[slot] : Several;
                sums[operand] = adds && readers[operand] == 1 ? sums[slot] : 0;
            }
        }
    }

    /// <summary>
    /// A few cheap operations on one input are repeated in every cluster that reads them. Clusters share those by chance, as the
    /// traps of one column share a squared distance, and reading them would cost more than repeating them.
    /// </summary>
    private void Describe()
    {
        Span<int> room = stackalloc int[3];
        foreach (int slot in Members)
        {
            int size = 1, variables = 0;
            bool isCheap = graph[slot].Op is Op.Add or Op.Subtract or Op.Multiply or Op.Square or Op.Negate && !IsSum(slot);
            foreach (int operand in graph.OperandsOf(slot, room))
            {
                levels[slot] = Math.Max(levels[slot], isMember[operand] ? levels[operand] + (IsRoot(operand) ? 1 : 0) : 0);
                size += IsWrittenOut(operand) ? sizes[operand] : 0;
                variables += graph.ConstantAt(operand) is null ? 1 : 0;
                isCheap &= !isMember[operand] || isRepeated[operand];
            }

            sizes[slot] = Math.Min(size, LargestCounted);
            isRepeated[slot] = isCheap && variables == 1 && size <= LargestRepeated;
            if (HasVectorForm(slot))
            {
                // HashCode differs between processes, and the order of a sum's terms must not.
                var (op, first, second, third) = InOrder(slot);
                forms[slot] = Mix(Mix(Mix((int)op + 3, FormAsOperand(first)), FormAsOperand(second)), FormAsOperand(third));
            }
        }

        static int Mix(int form, int part) => (int.RotateLeft(form, 13) * 506_952_113) + part;
    }

    /// <summary>The least hash is held as its complement, so that the sketch of no input is the default.</summary>
    private readonly record struct Sketch(uint Least, uint Greatest, ulong Bits)
    {
        public static Sketch Of(int input) => new(~HashOf(input), HashOf(input), 1UL << input);

        public Sketch With(Sketch other) =>
            new(Math.Max(Least, other.Least), Math.Max(Greatest, other.Greatest), Bits | other.Bits);

        private static uint HashOf(int input) => (uint)input * 2_654_435_761;
    }
}
