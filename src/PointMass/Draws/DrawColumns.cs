using System.Globalization;
using PointMass.Sampling;

namespace PointMass.Draws;

/// <summary>The columns of a row of draws: the log posterior density, then each monitored variable.</summary>
internal sealed class DrawColumns
{
    public const string LogDensity = "lp__";

    private readonly int[] firstColumns;

    public DrawColumns(IEnumerable<MonitoredVariable> monitored)
    {
        var variables = new List<ColumnRange>();
        foreach (MonitoredVariable monitor in monitored)
        {
            variables.Add(new ColumnRange(monitor, Count));
            Count += monitor.Length;
        }

        Variables = variables;
        firstColumns = new int[variables.Count];
        for (int i = 0; i < firstColumns.Length; i++)
        {
            firstColumns[i] = variables[i].First;
        }
    }

    public IReadOnlyList<ColumnRange> Variables { get; }

    public int Count { get; } = 1;

    public ColumnRange? Find(string name) => Variables.FirstOrDefault(variable => variable.Name == name);

    /// <summary>The variable of any column but the first.</summary>
    public ColumnRange VariableOf(int column)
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

        return variable.ColumnAt(offset);
    }

    /// <summary>
    /// Each variable's name in Stan's CSV, where a dot marks a subscript and a final <c>__</c> a column of the sampler's.
    /// A name that is already valid keeps its spelling, and the others give way to it.
    /// Stan's arrays are whole, so the elements of a subset are scalars there, such as <c>x_3_2</c>, and this gives their stem.
    /// </summary>
    public string[] StanNames()
    {
        static bool IsKept(ColumnRange variable) => variable.Offsets is null && ForStan(variable.Name) == variable.Name;
        var taken = new HashSet<string>(Variables.Where(IsKept).Select(variable => variable.Name));
        return [.. Variables.Select(variable => IsKept(variable) ? variable.Name : Unused(variable))];

        string Unused(ColumnRange variable)
        {
            string[] endings = variable.Offsets is null
                ? [""]
                : [.. variable.Columns.Select(column => $"_{string.Join('_', variable.SubscriptsOf(column))}")];
            string candidate = ForStan(variable.Name), stem = candidate.TrimEnd('_');
            for (int copy = 2; Array.Exists(endings, ending => taken.Contains(candidate + ending)); copy++)
            {
                candidate = $"{stem}_{copy}";
            }

            taken.UnionWith(endings.Select(ending => candidate + ending));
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
