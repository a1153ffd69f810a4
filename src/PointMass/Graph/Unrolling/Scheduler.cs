namespace PointMass.Graph;

/// <summary>
/// Defines every instance, each after the computed nodes that it reads, since only then is it known whether they are constants.
/// The stack is explicit, because a recursion written backwards is as deep as the series is long.
/// </summary>
internal sealed class Scheduler(Instances instances, Evaluation evaluation)
{
    // Array work that a statement may do before its total is projected from the instances so far.
    private const double Trial = 300_000;

    private readonly State[] states = new State[instances.Count];
    private readonly List<int> stack = [];
    private readonly Dictionary<Relation, (int Count, double Work)> costs = [];

    private enum State : byte
    {
        New,
        Waiting,
        Done,
    }

    public void Run()
    {
        evaluation.IsLayingOut = false;
        for (int instance = 0; instance < states.Length; instance++)
        {
            stack.Add(instance);
            while (stack.Count > 0)
            {
                if (states[stack[^1]] == State.Done)
                {
                    stack.RemoveAt(stack.Count - 1);
                }
                else
                {
                    Attempt(stack[^1]);
                }
            }
        }
    }

    private void Attempt(int instance)
    {
        var relation = instances.Enter(instance, evaluation);
        double spent = evaluation.Spent;
        evaluation.Needs.Clear();
        if (relation.TryDefine(evaluation))
        {
            states[instance] = State.Done;
            Project(relation, evaluation.Spent - spent);
            return;
        }

        // The waiting instances are exactly the path from the root to this one.
        states[instance] = State.Waiting;
        foreach (int need in evaluation.Needs)
        {
            stack.Add(states[need] == State.Waiting ? throw Cycle(need) : need);
        }
    }

    /// <summary>
    /// Refuses early a statement that is bound to pass the limit. Its first instance pays for what all share, so does not count.
    /// </summary>
    private void Project(Relation relation, double work)
    {
        if (work == 0 || costs.TryAdd(relation, default))
        {
            return;
        }

        var (count, total) = costs[relation] = (costs[relation].Count + 1, costs[relation].Work + work);
        if (total > Trial && total / count * relation.InstanceCount > 2.0 * Limits.Work)
        {
            throw relation.Place.Error($"{Limits.WorkText}. {Limits.WorkAdvice}");
        }
    }

    private InputException Cycle(int start)
    {
        // An instance may be on the stack more than once; its last entry is the one that was attempted.
        var path = Enumerable.Reverse(stack[stack.LastIndexOf(start)..]).Where(instance => states[instance] == State.Waiting);
        return instances.RelationOf(start).Place.Error(NodeOrder.DescribeCycle([.. path.Distinct().Reverse()], NameOf));
    }

    private string NameOf(int instance)
    {
        var relation = instances.Enter(instance, evaluation);
        relation.Aim(evaluation);
        return relation.Symbol.First >= 0 && relation.Target.SingleOffset(evaluation) is >= 0 and int offset
            ? relation.Symbol.NameOf(offset)
            : relation.Symbol.Name;
    }
}
