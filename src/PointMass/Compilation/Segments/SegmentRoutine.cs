using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Compilation;

/// <summary>
/// Emits a routine that goes through some rows of a <see cref="SegmentLayout"/>, with a segment in each lane. It reads the
/// records that <see cref="PairWeights"/> describes, and computes the weight of each pair of cells where it is needed.
/// </summary>
internal abstract class SegmentRoutine
{
    private readonly VectorOperations operations;

    protected SegmentRoutine(string name, PairWeights weights, VectorWidth width)
    {
        (Weights, Code) = (weights, new VectorCode(name, width, Precision.Single));
        operations = new VectorOperations(Code, weights.Spec.Body);
        (Span, Scratch) = (Get(Argument.Span), Get(Argument.Scratch));
    }

    /// <summary>The routine's arguments. All logs are in bits, and cells are numbered in floating point.</summary>
    internal enum Argument
    {
        RowCount,

        /// <summary>The record of the row to start from.</summary>
        Records,

        /// <summary>The bytes from each record to the one to take next.</summary>
        RecordBytes,

        /// <summary>The bytes of a record's cells. Arrays with a vector for each cell are spaced as they are.</summary>
        Span,

        /// <summary>Half of <see cref="Span"/>. The number of cells is a multiple of 4.</summary>
        HalfSpan,

        /// <summary>Two numbers: the number of cells, and the log of the floor.</summary>
        Numbers,

        /// <summary>In and out: what passes from row to row.</summary>
        Carried,

        /// <summary>Room for a span for each component.</summary>
        Scratch,

        /// <summary>An array with a vector for each row, from the row to start from.</summary>
        ByRow,

        /// <summary>Another.</summary>
        Chances,
        Count,
    }

    protected PairWeights Weights { get; }

    protected VectorCode Code { get; }

    protected Word Span { get; }

    protected Word Scratch { get; }

    protected int VectorBytes => Code.Type.Bytes;

    protected int CellBytes => Weights.VectorsOfCell * VectorBytes;

    protected Lanes CellCount => Get(Argument.Numbers).Broadcast();

    public Routine Compile()
    {
        var (record, step) = (Get(Argument.Records), Get(Argument.RecordBytes));
        Code.Loop(Get(Argument.RowCount), 1, number =>
        {
            EmitRow(new Row(record, record + (Weights.VectorsOfSite * VectorBytes), record.Load().IsEqualTo(1)), number);
            record.Set(record + step);
        });
        return Code.Compile();
    }

    protected abstract void EmitRow(Row row, Word number);

    protected Word Get(Argument argument) => Code.Argument((int)argument);

    /// <summary>Emits the body for each cell, given the bytes from the first.</summary>
    protected void ForEachCell(Action<Word> body) => Code.Loop(Span, CellBytes, body);

    /// <summary>The parts that read the parent, in their places among all parts.</summary>
    protected Lanes?[] ParentAt(Word cell) =>
        [.. Weights.Spec.Inputs.Select((input, part) => input == Input.Row ? PartAt(cell, part) : null)];

    /// <summary>
    /// Each component's log weight. Where a site starts a sequence, the components share a weight of 1.
    /// </summary>
    protected Lanes[] LogWeights(Row row, Lanes?[] parent, Word childCell)
    {
        var body = Weights.Spec.Body;
        var registers = new Lanes[body.Length];
        for (int i = 0; i < registers.Length; i++)
        {
            var (step, part) = (body.Instructions[i], (int)body.Instructions[i].Value);
            registers[i] = step.Op != Op.Variable ? operations.Apply(step, registers)
                : parent[part] ?? PartAt(Weights.Spec.Inputs[part] == Input.Step ? row.Record : childCell, part);
        }

        return Array.ConvertAll(body.Outputs, output => Weights.Components == 1
            ? row.IsLinked & registers[output]
            : row.IsLinked.Choose(registers[output], Code.Constant(-Math.Log2(Weights.Components))));
    }

    /// <summary>
    /// Stores the log weight of going on from a parent by each component to each cell, and returns the largest.
    /// </summary>
    protected Lanes StoreOnward(Row row, Lanes?[] parent)
    {
        var (peak, target) = (Code.Constant(RoutineSpec.Impossible).Copy(), Scratch.Copy());
        ForEachCell(bytes =>
        {
            var cell = row.Cells + bytes;
            var height = cell.Load();
            foreach (var (component, logWeight) in LogWeights(row, parent, cell).Index())
            {
                var onward = logWeight + height;
                (target + (component * VectorBytes)).Store(onward);
                peak.Set(onward.AtLeast(peak));
            }

            target.Set(target + (Weights.Components * VectorBytes));
        });
        return peak;
    }

    /// <summary>
    /// Goes through what <see cref="StoreOnward"/> stored. The body gets each cell's weight, as a share of the peak, and a place
    /// that it may overwrite. Returns the total.
    /// </summary>
    protected Lanes WeighOnward(Lanes peak, Lanes logFloor, Action<Word, Lanes>? body = null)
    {
        var (total, source) = (Code.Constant(0).Copy(), Scratch.Copy());
        ForEachCell(_ =>
        {
            var weight = Enumerable.Range(0, Weights.Components)
                .Select(component => VectorMath.RoughExp2(((source + (component * VectorBytes)).Load() - peak).AtLeast(logFloor)))
                .Aggregate((sum, term) => sum + term);
            total.Set(total + weight);
            body?.Invoke(source, weight);
            source.Set(source + (Weights.Components * VectorBytes));
        });
        return total;
    }

    private Lanes PartAt(Word start, int part) => (start + (Weights.PlaceOf(part) * VectorBytes)).Load();

    /// <param name="Record">Its start.</param>
    /// <param name="Cells">The start of its cells.</param>
    /// <param name="IsLinked">The mask of the sites that continue a sequence.</param>
    protected sealed record Row(Word Record, Word Cells, Lanes IsLinked);
}
