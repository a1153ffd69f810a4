using System.ComponentModel;
using System.Diagnostics;

namespace PointMass.Cli.Slurm;

/// <summary>A job that Slurm has accepted.</summary>
/// <param name="Number">Its number, which means something only on its cluster.</param>
/// <param name="Cluster">That cluster, where there are several.</param>
internal sealed record Job(string Number, string? Cluster)
{
    /// <summary>The options of sbatch that make another job wait for this one.</summary>
    public string[] OptionsToFollow(string condition) =>
        [.. Cluster is null ? [] : (string[])[$"--clusters={Cluster}"], $"--dependency={condition}:{Number}"];

    public override string ToString() => Cluster is null ? Number : $"{Number} on {Cluster}";
}

/// <summary>Slurm's own program for submitting a job.</summary>
/// <param name="program">Its path.</param>
internal sealed class Sbatch(string program)
{
    /// <param name="searchPath">Folders, as in the PATH variable.</param>
    /// <exception cref="IOException">It is in none of them.</exception>
    public static Sbatch Find(string? searchPath) => new(
        SearchPath.Find("sbatch", searchPath)
        ?? throw new IOException(
            "There is no sbatch on the PATH. Run this on the login node of a Slurm cluster, or see the scripts with --print."));

    /// <summary>Submits a script, passes on any warnings, and returns the job.</summary>
    /// <exception cref="IOException">The job was not accepted.</exception>
    public Job Submit(string[] arguments, TextWriter warnings)
    {
        try
        {
            var start = new ProcessStartInfo(program, ["--parsable", .. arguments])
            {
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            };

            // This would overrule both scripts, and make an array of the gathering job.
            start.Environment.Remove("SBATCH_ARRAY_INX");
            using Process sbatch = Process.Start(start)!;
            Task<string> error = sbatch.StandardError.ReadToEndAsync();
            string output = sbatch.StandardOutput.ReadToEnd();
            sbatch.WaitForExit();

            // A site's wrapper may print notices first, and a site with several clusters adds ";cluster".
            string[] job = output.TrimEnd().Split('\n')[^1].Split(';');
            if (sbatch.ExitCode != 0 || job[0] == "" || !job[0].All(char.IsAsciiDigit))
            {
                throw new IOException($"sbatch did not accept the job:{Environment.NewLine}{(error.Result + output).TrimEnd()}");
            }

            warnings.Write(error.Result);
            return new Job(job[0], job.ElementAtOrDefault(1));
        }
        catch (Win32Exception cause)
        {
            throw new IOException($"{program} cannot be started: {cause.Message}", cause);
        }
    }
}
