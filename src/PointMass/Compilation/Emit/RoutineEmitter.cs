using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Compilation;

/// <summary>
/// Compiles a <see cref="RoutineSpec"/>, placing each instruction in the outermost loop in which its inputs are known.
/// </summary>
internal sealed class RoutineEmitter
{
    private const int MostAddressesInRegisters = 8;

    private readonly RoutineSpec spec;
    private readonly VectorCode code;
    private readonly VectorOperations operations;
    private readonly Depth[] depths;
    private readonly Lanes[] registers;
    private readonly Word[] addresses;

    private RoutineEmitter(RoutineSpec spec, VectorWidth width)
    {
        this.spec = spec;
        code = new VectorCode("routine", width, spec.Precision);
        operations = new VectorOperations(code, spec.Body);
        registers = new Lanes[spec.Body.Length];
        int addressCount = spec.ArgumentCount - RoutineSpec.FirstAddress;
        addresses = [.. Enumerable.Range(RoutineSpec.FirstAddress, addressCount)
            .Select<int, Word>(addressCount > MostAddressesInRegisters ? code.ArgumentInPlace : code.Argument)];
        depths = DepthsOf(spec);
    }

    private enum Depth
    {
        Call,
        Step,
        Lane,
        Row,
    }

    private int OutputBytes => spec.Output == Output.Doubles ? sizeof(double) : sizeof(float);

    public static Routine Compile(RoutineSpec spec, VectorWidth width)
    {
        var emitter = new RoutineEmitter(spec, width);
        emitter.EmitLoops();
        return emitter.code.Compile();
    }

    /// <summary>The instructions that run for each row.</summary>
    public static IEnumerable<Tape.Instruction> InnermostInstructions(RoutineSpec spec)
    {
        var depths = DepthsOf(spec);
        return spec.Body.Instructions.Where((_, i) => depths[i] == Depth.Row);
    }

    private static Depth[] DepthsOf(RoutineSpec spec)
    {
        var depths = new Depth[spec.Body.Length];
        for (int i = 0; i < depths.Length; i++)
        {
            var step = spec.Body.Instructions[i];
            depths[i] = step.Op == Op.Variable ? DepthOf(spec.Inputs[(int)step.Value]) : Depth.Call;
            foreach (int argument in step.Arguments)
            {
                depths[i] = depths[argument] > depths[i] ? depths[argument] : depths[i];
            }
        }

        return depths;
    }

    private static Depth DepthOf(Input input) => input switch
    {
        Input.Uniform => Depth.Call,
        Input.Step or Input.SiteNumber => Depth.Step,
        Input.Lane or Input.SiteLane => Depth.Lane,
        _ => Depth.Row,
    };

    private void EmitLoops()
    {
        int size = code.Type.ElementBytes;
        bool writesTable = spec.Output is Output.Table or Output.AddToTable || spec.RowsAtOnce > 0;
        bool needsSite = writesTable || Array.IndexOf(spec.Inputs, Input.SiteLane) >= 0;
        var (stride, count) = (code.Argument(RoutineSpec.Stride), code.Argument(RoutineSpec.LaneCount));
        Emit(Depth.Call, input => addresses[input].Broadcast());
        code.Loop(code.Argument(RoutineSpec.StepCount), 1, step =>
        {
            var site = needsSite ? code.Argument(RoutineSpec.Sites).IntegerAt(step) : step;
            var (ofStep, ofRow, ofSite) = (step * size, step * stride * size, site * stride * size);
            Word OffsetOf(Input input) => input switch { Input.Step => ofStep, Input.Lane or Input.Row => ofRow, _ => ofSite };
            var first = writesTable ? site * code.Argument(RoutineSpec.TableSize) : step * stride;
            Emit(Depth.Step, input => addresses[input].PlusInPlace(OffsetOf(spec.Inputs[input])).Broadcast());
            code.Loop(count, code.Type.LaneCount, lane =>
            {
                var (inRow, inSite) = (ofRow + (lane * size), ofSite + (lane * size));
                Emit(Depth.Lane, input => addresses[input].PlusInPlace(spec.Inputs[input] == Input.Lane ? inRow : inSite).Load());
                var position = (first + lane) * OutputBytes;
                Write(position, byRow: false);
                if (spec.RowsAtOnce > 0)
                {
                    EmitRows(ofRow, position);
                }
            });
        });
    }

    private void EmitRows(Word ofStep, Word position)
    {
        int size = code.Type.ElementBytes;
        var stride = code.Argument(RoutineSpec.RowStride) * OutputBytes;
        code.Loop(code.Argument(RoutineSpec.RowCount) * size, spec.RowsAtOnce * size, rows =>
        {
            var inStep = ofStep + rows;
            for (int row = 0; row < spec.RowsAtOnce; row++)
            {
                Emit(Depth.Row, input =>
                    (addresses[input].PlusInPlace(spec.Inputs[input] == Input.Row ? inStep : rows) + (row * size)).Broadcast());
                Write(position, byRow: true);
                position.Set(position + stride);
            }
        });
    }

    private void Emit(Depth depth, Func<int, Lanes> read)
    {
        for (int i = 0; i < registers.Length; i++)
        {
            if (depths[i] == depth)
            {
                var step = spec.Body.Instructions[i];
                registers[i] = step.Op == Op.Variable ? read((int)step.Value) : operations.Apply(step, registers);
            }
        }
    }

    private bool IsWrittenByRow(int output) =>
        spec.RowsAtOnce > 0 && (spec.Output != Output.Singles || depths[spec.Body.Outputs[output]] == Depth.Row);

    private void Write(Word position, bool byRow)
    {
        foreach (int i in Enumerable.Range(0, spec.Body.Outputs.Length).Where(output => IsWrittenByRow(output) == byRow))
        {
            var value = registers[spec.Body.Outputs[i]];
            var target = addresses[spec.Inputs.Length + i].PlusInPlace(position);
            switch (spec.Output)
            {
                case Output.Doubles:
                    target.Store(value);
                    break;
                case Output.Singles:
                    target.StoreAsSingles(value);
                    break;
                case Output.Table:
                    target.StoreAsSingles(value.AtLeast(code.Constant(RoutineSpec.Impossible)));
                    break;
                default:
                    target.StoreAsSingles((value + target.LoadSingles()).AtLeast(code.Constant(RoutineSpec.Impossible)));
                    break;
            }
        }
    }
}
