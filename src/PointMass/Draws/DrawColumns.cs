using System.Globalization;
using PointMass.Graph;

namespace PointMass.Draws;

/// <summary>The columns of a row of draws: the log posterior density, then each monitored variable whole.</summary>
internal sealed class DrawColumns
{
    public const string LogDensity = "lp__";

    private readonly int[] firstColumns;

    public DrawColumns(IEnumerable<Variable> monitored)
    {
        var variables = new List<Variable>();
        foreach (Variable variable in monitored)
        {
            variables.Add(variable with { First = Count });
            Count += variable.Length;
        }

        Variables = variables;
        firstColumns = new int[variables.Count];
        for (int i = 0; i < firstColumns.Length; i++)
        {
            firstColumns[i] = variables[i].First;
        }
    }

    /// <summary>The monitored variables, renumbered so that their nodes are columns.</summary>
    public IReadOnlyList<Variable> Variables { get; }

    public int Count { get; } = 1;

    public Variable? Find(string name) => Variables.FirstOrDefault(variable => variable.Name == name);

    /// <summary>The variable of any column but the first.</summary>
    public Variable VariableOf(int column)
    {
        int found = Array.BinarySearch(firstColumns, column);
        return Variables[found >= 0 ? found : ~found - 1];
    }

    /// <summary>A name such as <c>x[3,2]</c>.</summary>
    public string NameOf(int column) => column == 0 ? LogDensity : VariableOf(column).NameOf(column);

    /// <summary>The column with a name such as <c>x[3,2]</c>, or -1.</summary>
    public int ColumnOf(string name)
    {
        string[] parts = name.Split(['[', ',', ']'], StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        if (parts.Length == 0 || Find(parts[0]) is not { } variable || variable.Dimensions.Length != parts.Length - 1)
        {
            return name == LogDensity ? 0 : -1;
        }

        int offset = 0;
        for (int axis = parts.Length - 2; axis >= 0; axis--)
        {
            int extent = variable.Dimensions[axis];
            if (!int.TryParse(parts[axis + 1], CultureInfo.InvariantCulture, out int subscript) || subscript < 1
                || subscript > extent)
            {
                return -1;
            }

            offset = (offset * extent) + subscript - 1;
        }

        return variable.First + offset;
    }

    /// <summary>
    /// Each variable's name in Stan's CSV, where a dot marks a subscript and a final <c>__</c> a column of the sampler's.
    /// A name that is already valid keeps its spelling, and the others give way to it.
    /// </summary>
    public string[] StanNames()
    {
        var taken = new HashSet<string>(Variables.Select(variable => variable.Name).Where(name => ForStan(name) == name));
        return [.. Variables.Select(variable => ForStan(variable.Name) == variable.Name ? variable.Name : Unused(variable.Name))];

        string Unused(string name)
        {
            string candidate = ForStan(name), stem = candidate.TrimEnd('_');
            for (int copy = 2; !taken.Add(candidate); copy++)
            {
                candidate = $"{stem}_{copy}";
            }

            return candidate;
        }
    }

    /// <summary>Keeps letters, digits and single final underscores, and starts with a letter.</summary>
    public static string ForStan(string name)
    {
        char[] letters = name.ToCharArray();
        for (int i = 0; i < letters.Length; i++)
        {
            letters[i] = char.IsLetterOrDigit(letters[i]) ? letters[i] : '_';
        }

        string plain = letters.Length > 0 && char.IsLetter(letters[0]) ? new string(letters) : "v" + new string(letters);
        return plain.EndsWith("__", StringComparison.Ordinal) ? plain.TrimEnd('_') + "_" : plain;
    }
}
