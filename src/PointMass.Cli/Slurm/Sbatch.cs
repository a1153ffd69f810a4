using System.ComponentModel;
using System.Diagnostics;

namespace PointMass.Cli.Slurm;

/// <summary>Slurm's own program for submitting a job.</summary>
/// <param name="program">Its path.</param>
internal sealed class Sbatch(string program)
{
    /// <param name="searchPath">Folders, as in the PATH variable.</param>
    /// <exception cref="IOException">It is in none of them.</exception>
    public static Sbatch Find(string? searchPath) => new(
        (searchPath ?? "").Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries)
            .Select(folder => Path.Combine(folder, "sbatch")).FirstOrDefault(File.Exists)
        ?? throw new IOException(
            "There is no sbatch on the PATH. Run this on the login node of a Slurm cluster, or see the scripts with --print."));

    /// <summary>Submits a script, passes on any warnings, and returns the job's number.</summary>
    /// <exception cref="IOException">The job was not accepted.</exception>
    public string Submit(string[] arguments, TextWriter warnings)
    {
        try
        {
            using Process sbatch = Process.Start(new ProcessStartInfo(program, ["--parsable", .. arguments])
            {
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            })!;
            Task<string> error = sbatch.StandardError.ReadToEndAsync();
            string output = sbatch.StandardOutput.ReadToEnd();
            sbatch.WaitForExit();

            // A site's wrapper may print notices first, and a federation adds ";cluster".
            string job = output.TrimEnd().Split('\n')[^1].Split(';')[0];
            if (sbatch.ExitCode != 0 || job == "" || !job.All(char.IsAsciiDigit))
            {
                throw new IOException($"sbatch did not accept the job:{Environment.NewLine}{(error.Result + output).TrimEnd()}");
            }

            warnings.Write(error.Result);
            return job;
        }
        catch (Win32Exception cause)
        {
            throw new IOException($"{program} cannot be started: {cause.Message}", cause);
        }
    }
}
