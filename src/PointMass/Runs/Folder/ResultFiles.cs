namespace PointMass.Runs;

/// <summary>The names of what is computed after a fit, within the folder of a run, or of many.</summary>
internal static class ResultFiles
{
    public const string Forecast = "forecast.csv", ForecastDraws = "forecast-draws.csv", Hub = "forecast-hub.csv";

    public const string Derived = "derived.csv", DerivedDraws = "derived-draws.csv";

    public const string Filtered = "filtered.csv", Residuals = "residuals.csv", Evidence = "evidence.csv";

    public const string Hindcast = "hindcast.csv", Retrospective = "retrospective.csv", Comparison = "compare.html";

    /// <summary>The forecasts of all scenarios, one below another.</summary>
    public const string Scenarios = "scenarios.csv";

    private const string ScenariosFolder = "scenarios";

    /// <summary>Where a file of a forecast lies, which for a scenario is in a folder of its own.</summary>
    public static string PathOf(string file, string? scenario) =>
        scenario is null ? file : Path.Combine(ScenariosFolder, scenario, file);

    /// <summary>The names of the scenarios that have a folder.</summary>
    public static string[] ScenariosIn(string folder) => Directory.Exists(Path.Combine(folder, ScenariosFolder))
        ? [.. Directory.GetDirectories(Path.Combine(folder, ScenariosFolder)).Select(path => Path.GetFileName(path))
            .Order(StringComparer.Ordinal)]
        : [];

    /// <summary>The paths of all these files, whether or not they exist.</summary>
    public static IEnumerable<string> In(string folder) => ScenariosIn(folder).Prepend(null)
        .SelectMany(scenario => Array.ConvertAll([Forecast, ForecastDraws, Hub], file => PathOf(file, scenario)))
        .Concat([Derived, DerivedDraws, Scenarios, Filtered, Residuals, Evidence, Hindcast, Retrospective, Comparison])
        .Select(file => Path.Combine(folder, file));

    /// <summary>Deletes the scenarios' folders, but for those in which the user has put something.</summary>
    public static void DeleteEmptyFolders(string folder)
    {
        string all = Path.Combine(folder, ScenariosFolder);
        foreach (string inner in ScenariosIn(folder).Select(scenario => Path.Combine(all, scenario)).Append(all))
        {
            if (Directory.Exists(inner) && !Directory.EnumerateFileSystemEntries(inner).Any())
            {
                Directory.Delete(inner);
            }
        }
    }
}
