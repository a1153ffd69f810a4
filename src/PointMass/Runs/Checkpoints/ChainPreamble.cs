using System.Globalization;
using System.Text;
using PointMass.Draws;

namespace PointMass.Runs;

/// <summary>The comments that open a chain's file, which tell readers of Stan's format how it was sampled.</summary>
/// <remarks>cmdstanpy looks <c>metric</c> up before it finds that the draws are not from Stan's own sampler.</remarks>
internal static class ChainPreamble
{
    public static byte[] Of(RunSettings settings, int chain)
    {
        string model = DrawColumns.ForStan(settings.ModelName[..Math.Min(settings.ModelName.Length, 100)]);
        return Encoding.UTF8.GetBytes(string.Create(
            CultureInfo.InvariantCulture,
            $"# model = {model}\n# method = sample\n# num_samples = {settings.Iterations}\n# num_warmup = {settings.Warmup}\n"
            + $"# save_warmup = 0\n# thin = {settings.Thin}\n# algorithm = {SamplerJson.NameOf(settings.Sampler)}\n"
            + $"# metric = none\n# id = {chain}\n"));
    }

    /// <summary>Whether a chain's file says how many iterations the settings ask for.</summary>
    public static bool IsCurrent(string path, RunSettings settings)
    {
        using var file = StanCsv.OpenToRead(path);
        byte[] line = Encoding.UTF8.GetBytes(FormattableString.Invariant($"# num_samples = {settings.Iterations}\n"));
        return StanCsv.ReadPreamble(file).IndexOf(line) >= 0;
    }
}
