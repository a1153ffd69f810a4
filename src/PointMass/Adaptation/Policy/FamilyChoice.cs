using PointMass.Moves;

namespace PointMass.Adaptation;

/// <summary>Whether a family of moves is used, and why, for <c>check</c>, <c>run.json</c> and the report.</summary>
/// <param name="Name">The family.</param>
/// <param name="IsUsed">Whether the mix has one of its moves. Before warm-up, whether it may.</param>
/// <param name="Reason">A clause in plain words.</param>
internal sealed record FamilyChoice(string Name, bool IsUsed, string Reason)
{
    /// <summary>What one of its moves threw, if it was dropped for that.</summary>
    public string? Fault { get; init; }

    /// <summary>One for each family of the default sampler.</summary>
    /// <param name="registry">The families.</param>
    /// <param name="policy">What chose among them.</param>
    /// <param name="evidence">What it went by.</param>
    /// <param name="tried">The moves that were on offer; null before warm-up.</param>
    /// <param name="mix">Those that were chosen.</param>
    public static FamilyChoice[] Explain(MoveRegistry registry, Policy policy, Evidence evidence, Schedule? tried, Schedule? mix)
    {
        FamilyChoice Of(IMoveFamily family, Decision decision)
        {
            bool IsIn(Schedule? schedule) => schedule?.Turns.Any(turn => turn.Move.Spec.Family == family.Name) == true;

            // A safeguard's reason already says that it may have nothing to do, and to look for its obstacle can take long.
            return decision.Scope == Scope.None || IsIn(mix) ? new(family.Name, IsIn(mix), decision.Reason)
                : IsIn(tried) ? new(family.Name, false, "on trial, other moves did as much for less work")
                : decision.Scope != Scope.Safeguards && family.Obstacle is { } obstacle ? new(family.Name, false, obstacle)
                : new(family.Name, tried is null, decision.Reason);
        }

        return [.. registry.Families.Where(family => family.Mechanism is not null)
            .Select(family => Of(family, policy.For(family.Mechanism!.Value, evidence)))];
    }

    /// <summary>One for each family that some chain had to drop.</summary>
    public static IEnumerable<string> Warnings(IEnumerable<FamilyChoice> choices) =>
        choices.Where(choice => choice.Fault is not null).DistinctBy(choice => choice.Name).Select(choice =>
            $"The {choice.Name} move failed in warm-up and was left out, so the fit is as valid but may be slower. That is a "
            + $"fault in PointMass: please report it with your model. It threw {choice.Fault}");
}
