using PointMass.Language;

namespace PointMass.Graph;

/// <summary>A <c>for</c> loop.</summary>
/// <param name="place">Where it starts.</param>
/// <param name="outer">The counters of the loops around it.</param>
/// <param name="values">What its counter runs over.</param>
/// <param name="body">Its statements.</param>
internal sealed class Loop(Place place, string[] outer, Term values, Statement[] body) : Statement(place, outer)
{
    /// <summary>The counters that the ranges of this loop and those inside it use.</summary>
    private long RangeCounters { get; } = body.OfType<Loop>().Aggregate(
        values.Counters, (used, loop) => used | loop.RangeCounters);

    /// <summary>Why its body could not be bound. That is no fault in the branch of an <c>if</c> that is never taken.</summary>
    public InputException? Fault { get; init; }

    private int Depth => CounterNames.Length;

    /// <summary>
    /// Counts the instances of some statements and the passes through empty loops, and refuses too many. A loop whose counter
    /// shapes no inner loop is counted by multiplying, so that a huge nest is refused without being run.
    /// </summary>
    public static double Count(Statement[] statements, Evaluation evaluation)
    {
        double count = 0;
        foreach (var statement in statements)
        {
            count += statement is Loop loop ? loop.Count(evaluation) : 1;
            if (count > Limits.Nodes)
            {
                throw statement.Place.Error($"the loops here run too many times: {Limits.NodesText}.");
            }
        }

        return count;
    }

    /// <summary>Calls <paramref name="visit"/> for each instance, in the order written, with the counters set.</summary>
    public static void Run(Statement[] statements, Evaluation evaluation, Action<Relation> visit)
    {
        foreach (var statement in statements)
        {
            if (statement is Loop loop)
            {
                loop.Run(evaluation, visit);
            }
            else
            {
                evaluation.CounterNames = statement.CounterNames;
                visit((Relation)statement);
            }
        }
    }

    private void Run(Evaluation evaluation, Action<Relation> visit)
    {
        var range = Range(evaluation);
        for (int pass = 0; pass < range.Length; pass++)
        {
            Enter(range, pass, evaluation);
            Run(body, evaluation, visit);
        }
    }

    private double Count(Evaluation evaluation)
    {
        var range = Range(evaluation);
        bool isUniform = (RangeCounters & (1L << Depth)) == 0;
        double count = 0;
        for (int pass = 0; pass < range.Length && count <= Limits.Nodes; pass++)
        {
            Enter(range, pass, evaluation);
            count += Math.Max(1, Count(body, evaluation));
            if (isUniform)
            {
                return count * range.Length;
            }
        }

        return count;
    }

    private Value Range(Evaluation evaluation)
    {
        evaluation.CounterNames = CounterNames;
        return values.Evaluate(evaluation);
    }

    private void Enter(Value range, int pass, Evaluation evaluation)
    {
        evaluation.CounterNames = Fault is null ? CounterNames : throw Fault;
        double counter = evaluation.Whole(range.NumberAt(pass), values.Place, "a loop's counter");
        evaluation.Counters[Depth] = Math.Abs(counter) < int.MaxValue
            ? (int)counter
            : throw evaluation.Error(values.Place, $"a loop's counter cannot be as large as {NumberText.Of(counter)}");
    }
}
