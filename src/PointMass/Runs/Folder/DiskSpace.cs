using static System.FormattableString;

namespace PointMass.Runs;

/// <summary>Foresees a full disk.</summary>
internal static class DiskSpace
{
    /// <summary>Nine digits, a point, a comma, and often a sign or a zero.</summary>
    private const int BytesPerValue = 12;

    /// <summary>The bytes of the draws still to come.</summary>
    public static double Needed(RunFolder folder, RunSettings settings)
    {
        double needed = (double)settings.Chains * settings.Draws * settings.Columns.Count * BytesPerValue;
        for (int chain = 1; chain <= settings.Chains; chain++)
        {
            var file = new FileInfo(folder.Draws(chain));
            needed -= file.Exists ? file.Length : 0;
        }

        return needed;
    }

    /// <summary>A warning if draws need more bytes than are free; else null.</summary>
    public static string? Shortage(string folder, double needed) => Free(folder) is { } free && needed > free
        ? $"The draws need about {Size(needed)}, but only {Size(free)} is free for {folder}. "
            + "Make room, monitor fewer variables, or keep fewer draws and thin them."
        : null;

    private static long? Free(string folder)
    {
        try
        {
            return new DriveInfo(Path.GetFullPath(folder)).AvailableFreeSpace;
        }
        catch (Exception cause) when (cause is IOException or ArgumentException or UnauthorizedAccessException)
        {
            // Some network folders do not say, which is no reason to stop a fit.
            return null;
        }
    }

    private static string Size(double bytes) =>
        bytes >= 1e9 ? Invariant($"{bytes / 1e9:N1} GB") : Invariant($"{bytes / 1e6:N1} MB");
}
