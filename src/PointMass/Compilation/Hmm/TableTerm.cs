using System.Runtime.CompilerServices;
using PointMass.Graph;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Compilation;

/// <summary>Writes one <see cref="LayerTerm"/> into the tables of a block of sites. Not thread-safe.</summary>
internal sealed class TableTerm
{
    private const int RowsUnrolled = 4;

    private readonly FamilyRoutine perNode;
    private readonly VectorRoutine? perPair;
    private readonly AlignedBuffer<nint>? pairArguments;
    private readonly List<AlignedBuffer<double>> parts = [];
    private readonly AlignedBuffer<int> placeInBlock;
    private readonly int[] firstOfBlock;

    /// <param name="term">What to compute.</param>
    /// <param name="tables">Where to read nodes and write weights.</param>
    /// <param name="cache">Where to get the routines.</param>
    public TableTerm(LayerTerm term, TableBlock tables, RoutineCache cache)
    {
        var (role, instances, sites) = (term.Role, term.Instances.ToArray(), term.Sites.ToArray());
        placeInBlock = new(Array.ConvertAll(sites, site => site % tables.Sites));
        firstOfBlock = new int[(sites[^1] / tables.Sites) + 2];
        Array.ForEach(sites, site => firstOfBlock[(site / tables.Sites) + 1]++);
        int mostAtOnce = firstOfBlock.Max();
        for (int i = 1; i < firstOfBlock.Length; i++)
        {
            firstOfBlock[i] += firstOfBlock[i - 1];
        }

        int middle = role.Family.Leaves.Length;
        var form = new TableForm(role.Child, role.Parent, middle);
        var inBits = form.InBits(role.Family.Template);
        var supplied = new Dictionary<int, Input> { [role.Child] = Input.SiteLane, [middle] = Input.SiteNumber };
        if (role.Parent < 0)
        {
            var layout = new FamilyRoutine.Layout(Input.Step, supplied, Output.AddToTable, mostAtOnce);
            perNode = new FamilyRoutine(role.Family, instances, [inBits], layout, cache);
            perNode.SetOutput(0, tables.Unaries.AddressOf(0));
        }
        else
        {
            supplied[role.Parent] = Input.SiteLane;
            var (hoisted, inputs, rest) = form.Split([inBits]);
            var body = new Tape(rest);
            var precision = VectorOperations.NeedsDoubles(body) ? Precision.Double : tables.Precision;
            var between = precision == Precision.Single ? Output.Singles : Output.Doubles;
            perNode = new FamilyRoutine(role.Family, instances, hoisted, new(Input.Step, supplied, between, mostAtOnce), cache);
            perNode.Supply(role.Parent, tables.ParentNodes.AddressOf(0));

            var byLane = Array.ConvertAll(inputs, input => input == Input.Row ? input : Input.Lane);
            var output = role.IsFirstPair ? Output.Table : Output.AddToTable;
            int rowsAtOnce = precision == Precision.Single && tables.Cells % RowsUnrolled == 0 ? RowsUnrolled : 1;
            perPair = cache.Get(new RoutineSpec(body, byLane, output, precision) { RowsAtOnce = rowsAtOnce });
            pairArguments = new(perPair.Spec.ArgumentCount);
            SetShape(pairArguments, tables, tables.PairSize);
            for (int i = 0; i < inputs.Length; i++)
            {
                parts.Add(new(mostAtOnce * tables.Stride));
                perNode.SetOutput(i, pairArguments[RoutineSpec.FirstAddress + i] = parts[i].AddressOf(0));
            }

            pairArguments[RoutineSpec.FirstAddress + inputs.Length] = tables.Pairs.AddressOf(0);
        }

        SetShape(perNode.Arguments, tables, tables.Stride);
        perNode.Supply(role.Child, tables.Nodes.AddressOf(tables.Stride));
        perNode.Supply(middle, tables.Nodes.AddressOf(tables.Stride + (tables.Cells / 2)));
        double lanes = Hardware.PadToHalfLanes(tables.Cells), pairWork = tables.Cells * lanes * (perPair?.Cost ?? 0);
        Work = 200 + (instances.Length * (4 + perNode.GatherCost + (lanes * perNode.Cost) + pairWork));
    }

    public bool IsPair => perPair is not null;

    public bool UsesSinglePrecision => perPair?.Spec.Precision == Precision.Single;

    /// <summary>Whether all its tables are equal when all sites have the same nodes.</summary>
    public bool IsSameForAll => perNode.IsSameForAll;

    public int Count => placeInBlock.Length;

    public double Work { get; }

    public void Prepare(double[] values) => perNode.Prepare(values);

    /// <summary>Writes the factors that lie in one block, or only the first <paramref name="most"/> of them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Write(double[] values, int block, int most = int.MaxValue)
    {
        if (block + 1 >= firstOfBlock.Length || firstOfBlock[block] == firstOfBlock[block + 1])
        {
            return;
        }

        int first = firstOfBlock[block], count = Math.Min(most, firstOfBlock[block + 1] - first);
        nint places = placeInBlock.AddressOf(first);
        (perNode.Arguments[RoutineSpec.StepCount], perNode.Arguments[RoutineSpec.Sites]) = (count, places);
        perNode.Run(values, first, count);
        if (pairArguments is not null)
        {
            (pairArguments[RoutineSpec.StepCount], pairArguments[RoutineSpec.Sites]) = (count, places);
            perPair!.Run(pairArguments);
        }
    }

    private static void SetShape(AlignedBuffer<nint> arguments, TableBlock tables, int tableSize)
    {
        arguments[RoutineSpec.Stride] = arguments[RoutineSpec.RowStride] = tables.Stride;
        arguments[RoutineSpec.LaneCount] = arguments[RoutineSpec.RowCount] = tables.Cells;
        arguments[RoutineSpec.TableSize] = tableSize;
    }
}
