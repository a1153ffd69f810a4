using PointMass.Compilation;
using PointMass.Graph;

namespace PointMass.Moves;

/// <summary>The full conditionals of the sites of a sweep.</summary>
internal static class ColourConditionals
{
    // The most operations and factors that the sites which move alone may list between them, at some 20 bytes each.
    private const int MostListed = 4_000_000;

    /// <summary>
    /// One for each colour. Sites that each reach much of the model would need quadratic memory, so beyond a limit they share
    /// one.
    /// </summary>
    public static LogFullConditional[] Of(CompiledGraph model, SweepPlan plan)
    {
        var (conditionals, listed) = (new LogFullConditional[plan.Colours.Length], 0L);
        LogFullConditional? common = null;
        foreach (var (number, colour) in plan.Colours.Index())
        {
            if (colour.Length == 1 && listed > MostListed)
            {
                conditionals[number] = common ??= new LogFullConditional(
                    model, [.. plan.Colours[number..].SelectMany(sites => sites).SelectMany(site => site.Slots).Distinct()]);
                continue;
            }

            conditionals[number] = ConditionalOf(model, colour);
            listed += colour.Length == 1 ? conditionals[number].Length : 0;
        }

        return conditionals;
    }

    private static LogFullConditional ConditionalOf(CompiledGraph model, SweepSite[] colour)
    {
        var (slots, owners) = (new List<int>(), new List<int>());
        for (int i = 0; i < colour.Length; i++)
        {
            foreach (int slot in colour[i].Slots)
            {
                slots.Add(slot);
                owners.Add(i);
            }
        }

        return new LogFullConditional(model, [.. slots], [.. owners]);
    }
}
