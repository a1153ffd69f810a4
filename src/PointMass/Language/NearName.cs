namespace PointMass.Language;

/// <summary>Guesses which name was meant.</summary>
internal static class NearName
{
    /// <summary>The nearest of <paramref name="candidates"/> that a slip of typing could explain, if any.</summary>
    public static string? Find(string name, IEnumerable<string> candidates)
    {
        string? nearest = null;
        int least = int.MaxValue;
        string wanted = name.ToUpperInvariant();
        foreach (string candidate in candidates)
        {
            string offered = candidate.ToUpperInvariant();
            int longer = Math.Max(wanted.Length, offered.Length);
            int allowed = longer < 2 ? 0 : longer < 6 ? 1 : 2;
            int distance = Math.Abs(wanted.Length - offered.Length) <= allowed ? Distance(wanted, offered) : int.MaxValue;
            if (distance > allowed)
            {
                distance = Extends(wanted, offered) || Extends(offered, wanted) ? 3 : int.MaxValue;
            }

            if (distance < least && candidate != name)
            {
                (nearest, least) = (candidate, distance);
            }
        }

        return nearest;
    }

    /// <summary>A sentence to append to a message, or nothing.</summary>
    public static string Suggestion(string name, IEnumerable<string> candidates) =>
        Find(name, candidates) is { } near ? $" Did you mean '{near}'?" : "";

    /// <summary>Whether one name is the other with a qualifier, as in <c>y_obs</c> or <c>y (kg)</c>.</summary>
    private static bool Extends(string longer, string stem) =>
        stem.Length > 0 && longer.Length > stem.Length
        && ((longer.StartsWith(stem, StringComparison.Ordinal) && !char.IsLetter(longer[stem.Length]))
            || (longer.EndsWith(stem, StringComparison.Ordinal) && !char.IsLetter(longer[^(stem.Length + 1)])));

    /// <summary>The fewest insertions, deletions, changes and swaps of neighbours that turn one text into the other.</summary>
    private static int Distance(string a, string b)
    {
        var cost = new int[a.Length + 1, b.Length + 1];
        for (int i = 0; i <= a.Length; i++)
        {
            for (int j = 0; j <= b.Length; j++)
            {
                cost[i, j] = i == 0 || j == 0
                    ? i + j
                    : Math.Min(Math.Min(cost[i - 1, j], cost[i, j - 1]) + 1, cost[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    cost[i, j] = Math.Min(cost[i, j], cost[i - 2, j - 2] + 1);
                }
            }
        }

        return cost[a.Length, b.Length];
    }
}
