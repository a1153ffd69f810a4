using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Compilation;

/// <summary>
/// Compiles a <see cref="RoutineSpec"/>, placing each instruction in the outermost loop in which its inputs are known.
/// </summary>
internal sealed class RoutineEmitter
{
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
        addresses = [.. Enumerable.Range(RoutineSpec.FirstAddress, addressCount).Select(code.Argument)];
        depths = new Depth[spec.Body.Length];
        for (int i = 0; i < depths.Length; i++)
        {
            var step = spec.Body.Instructions[i];
            depths[i] = step.Op == Op.Variable ? DepthOf(spec.Inputs[(int)step.Value]) : Depth.Call;
            foreach (int argument in step.Arguments)
            {
                depths[i] = depths[argument] > depths[i] ? depths[argument] : depths[i];
            }
        }
    }

    private enum Depth
    {
        Call,
        Step,
        Lane,
        Row,
    }

    public static Routine Compile(RoutineSpec spec, VectorWidth width)
    {
        var emitter = new RoutineEmitter(spec, width);
        emitter.EmitLoops();
        return emitter.code.Compile();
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
        bool writesTable = spec.Output is Output.Table or Output.AddToTable;
        bool needsSite = writesTable || Array.IndexOf(spec.Inputs, Input.SiteLane) >= 0;
        var (stride, count) = (code.Argument(RoutineSpec.Stride), code.Argument(RoutineSpec.LaneCount));
        Emit(Depth.Call, input => addresses[input].Broadcast());
        code.Loop(code.Argument(RoutineSpec.StepCount), 1, step =>
        {
            var site = needsSite ? code.Argument(RoutineSpec.Sites).IntegerAt(step) : step;
            var starts = new Word[spec.Inputs.Length];
            for (int input = 0; input < starts.Length; input++)
            {
                var offset = spec.Inputs[input] switch
                {
                    Input.Step => step,
                    Input.SiteLane or Input.SiteNumber => site * stride,
                    _ => step * stride,
                };
                starts[input] = addresses[input] + (offset * size);
            }

            var first = writesTable ? site * code.Argument(RoutineSpec.TableSize) : step * stride;
            Emit(Depth.Step, input => starts[input].Broadcast());
            code.Loop(count, code.Type.LaneCount, lane =>
            {
                Emit(Depth.Lane, input => (starts[input] + (lane * size)).Load());
                if (spec.RowsAtOnce == 0)
                {
                    Write(first + lane);
                    return;
                }

                var position = (first + lane).Copy();
                code.Loop(count * size, spec.RowsAtOnce * size, rows =>
                {
                    for (int row = 0; row < spec.RowsAtOnce; row++)
                    {
                        Emit(Depth.Row, input => (starts[input] + rows + (row * size)).Broadcast());
                        Write(position);
                        position.Set(position + stride);
                    }
                });
            });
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

    private void Write(Word position)
    {
        for (int i = 0; i < spec.Body.Outputs.Length; i++)
        {
            var value = registers[spec.Body.Outputs[i]];
            int size = spec.Output == Output.Doubles ? sizeof(double) : sizeof(float);
            var target = addresses[spec.Inputs.Length + i] + (position * size);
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
