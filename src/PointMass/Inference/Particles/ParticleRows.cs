using PointMass.Graph;

namespace PointMass.Inference;

/// <summary>
/// When each slot of some particle filters is drawn, how long it is needed, and where its values lie. Immutable.
/// </summary>
internal sealed class ParticleRows
{
    public ParticleRows(FactorGraph graph, TimeOrder[] orders)
    {
        (TimeOf, RowOf, LastNeeded) = (new int[graph.SlotCount], new int[graph.SlotCount], new int[graph.SlotCount]);
        Array.Fill(TimeOf, int.MaxValue);
        Array.ForEach(orders, NoteTimes);
        Orders = orders;
        Slots = Array.ConvertAll(orders, order => Array.ConvertAll(order.Times, time => Array.ConvertAll(time, own => own.Slot)));
        States = [.. Slots.SelectMany(times => times).SelectMany(slots => slots)
            .Where(slot => graph.UnknownAt(slot) is not null)];
    }

    /// <summary>One for each pass of the filter.</summary>
    public TimeOrder[] Orders { get; }

    /// <summary>By pass and time: the slots that are filled.</summary>
    public int[][][] Slots { get; }

    /// <summary>Those of them that are unknowns, and not stored operations.</summary>
    public int[] States { get; }

    /// <summary>By slot: the time at which its filter draws it, or the greatest integer if none does.</summary>
    public int[] TimeOf { get; }

    /// <summary>By slot: its place among the slots of its filter.</summary>
    public int[] RowOf { get; }

    /// <summary>By slot: the last time at which its filter reads it.</summary>
    public int[] LastNeeded { get; }

    /// <summary>The most slots in one filter.</summary>
    public int MostRows { get; private set; }

    /// <summary>The most slots that a particle inherits at one time.</summary>
    public int MostInherited { get; private set; }

    private void NoteTimes(TimeOrder order)
    {
        int row = 0;
        foreach (var (time, transitions) in order.Times.Index())
        {
            foreach (var transition in transitions)
            {
                (TimeOf[transition.Slot], LastNeeded[transition.Slot], RowOf[transition.Slot]) = (time, time, row++);
                NeedUntil(transition.Parents, time);
            }
        }

        Array.ForEach(order.Links, link => NeedUntil(link.Slots, link.Slots.Max(slot => TimeOf[slot])));
        var gained = new int[order.Times.Length];
        foreach (var transition in order.Times.SelectMany(transitions => transitions))
        {
            gained[TimeOf[transition.Slot]]++;
            gained[LastNeeded[transition.Slot]]--;
        }

        int held = 0;
        (MostRows, MostInherited) = (Math.Max(MostRows, row), Math.Max(MostInherited, gained.Max(change => held += change)));

        void NeedUntil(int[] slots, int time) =>
            Array.ForEach(slots, slot => LastNeeded[slot] = Math.Max(LastNeeded[slot], time));
    }
}
