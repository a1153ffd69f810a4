using System.Runtime.InteropServices;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>Cuts a row into one step for each state, in the form that <see cref="StepTable"/> describes.</summary>
internal sealed class StepWriter(StepTable table)
{
    private const int LongestMemory = 256;

    private readonly List<int> code = [], memory = [];

    // By item: the step that computes it, the last that reads it, the next item of its step, and its register at present.
    private int[] times = [], lastUses = [], nextItems = [], registers = [];
    private int[] firstItems = [];

    /// <summary>The numbers of the last row's steps.</summary>
    public List<int> Steps { get; } = [];

    /// <summary>False if too much would have to be remembered between steps.</summary>
    public bool TryWrite(RowProgram row)
    {
        Schedule(row);
        Steps.Clear();
        memory.Clear();
        for (int step = 0; step < row.States.Count && memory.Count <= LongestMemory; step++)
        {
            code.Clear();
            WriteOperations(row, step);
            WriteFactors(row, step);
            WriteMemory(step);
            Steps.Add(table.NumberOfStep(code));
        }

        return Steps.Count == row.States.Count;
    }

    /// <summary>The node of one of the factors of a step of the last row.</summary>
    public int NodeOf(RowProgram row, int step, int factor)
    {
        int item = firstItems[step];
        while (!row.Items[item].IsFactor || factor-- > 0)
        {
            item = nextItems[item];
        }

        return row.Items[item].Node;
    }

    /// <summary>
    /// What combines several states is computed as early as it can be, so that they can be forgotten. What depends on one state
    /// waits until it is read, since the state alone is less to remember.
    /// </summary>
    private void Schedule(RowProgram row)
    {
        var items = row.Items;
        if (times.Length < items.Length)
        {
            int room = 2 * items.Length;
            (times, lastUses, nextItems) = (new int[room], new int[room], new int[room]);
            (registers, firstItems) = (new int[room], new int[room]);
        }

        times.AsSpan(0, items.Length).Fill(row.States.Count - 1);
        lastUses.AsSpan(0, items.Length).Clear();
        firstItems.AsSpan(0, row.States.Count).Fill(-1);
        for (int i = items.Length - 1; i >= 0; i--)
        {
            int time = items[i].Node >= 0 || items[i].FirstState < items[i].LastState ? items[i].LastState : times[i];
            (times[i], nextItems[i], firstItems[time]) = (time, firstItems[time], i);
            foreach (int operand in row.OperandsOf(items[i]))
            {
                if (operand < 0)
                {
                    (times[~operand], lastUses[~operand]) = (Math.Min(times[~operand], time), Math.Max(lastUses[~operand], time));
                }
            }
        }
    }

    private void WriteOperations(RowProgram row, int step)
    {
        int state = firstItems[step];
        while (!row.Items[state].IsState)
        {
            state = nextItems[state];
        }

        Hold(state);
        code.Add(0);
        for (int i = firstItems[step]; i >= 0; i = nextItems[i])
        {
            ref readonly var item = ref row.Items[i];
            if (item.Node < 0)
            {
                code[0]++;
                code.Add((int)item.Op);
                if (item.Op == Op.Call)
                {
                    code.Add(table.NumberOfCallee(item.Callee!));
                }

                WriteOperands(row.OperandsOf(item));
                Hold(i);
            }
        }
    }

    private void WriteFactors(RowProgram row, int step)
    {
        int countAt = code.Count;
        code.Add(0);
        for (int i = firstItems[step]; i >= 0; i = nextItems[i])
        {
            ref readonly var item = ref row.Items[i];
            if (item.IsFactor)
            {
                code[countAt]++;
                code.Add(table.NumberOfCallee(item.Callee!));
                WriteOperands(row.OperandsOf(item));
            }
        }
    }

    private void WriteMemory(int step)
    {
        int kept = 0;
        for (int k = 0; k < memory.Count; k++)
        {
            if (lastUses[~memory[k]] > step)
            {
                memory[kept++] = memory[k];
            }
        }

        CollectionsMarshal.SetCount(memory, kept);
        WriteOperands(CollectionsMarshal.AsSpan(memory));
        for (int k = 0; k < kept; k++)
        {
            registers[~memory[k]] = k;
        }
    }

    private void Hold(int item)
    {
        registers[item] = memory.Count;
        memory.Add(~item);
    }

    private void WriteOperands(ReadOnlySpan<int> operands)
    {
        code.Add(operands.Length);
        foreach (int operand in operands)
        {
            code.Add(operand >= 0 ? operand : ~registers[~operand]);
        }
    }
}
