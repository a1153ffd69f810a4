using System.Reflection;
using PointMass.Data;
using PointMass.Graph;
using PointMass.Runs;

namespace PointMass.Tests.Runs;

public sealed class ManifestTests : IDisposable
{
    private readonly ScratchFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Every_option_of_every_sampler_comes_back()
    {
        foreach (Type type in typeof(SamplerOptions).Assembly.GetTypes().Where(type => type.IsSubclassOf(typeof(SamplerOptions))))
        {
            var sampler = (SamplerOptions)Activator.CreateInstance(type)!;
            Assert.Equal(sampler, RunManifest.Read(Write(sampler)).Settings.Sampler);
            foreach (PropertyInfo option in type.GetProperties().Where(property => property.CanWrite))
            {
                option.SetValue(
                    sampler, Unusual(
                        Nullable.GetUnderlyingType(option.PropertyType) ?? option.PropertyType, option.GetValue(sampler)));
            }

            Assert.Equal(sampler, RunManifest.Read(Write(sampler)).Settings.Sampler);
        }
    }

    [Theory]
    [InlineData("\"format_version\": 3", "\"format_version\": 4", "Update PointMass")]
    [InlineData("pointmass-run", "other", "not written by PointMass")]
    [InlineData("\"chains\": 4", "\"chains\": 0", "is damaged")]
    [InlineData("\"seed\"", "seed", "is damaged")]
    [InlineData("data/y.csv", "data/../../y.csv", "not a file of the run")]
    public void A_file_that_this_version_cannot_trust_is_refused(string text, string replacement, string message)
    {
        RunFolder folder = Write(new AutoSampler());
        File.WriteAllText(
            folder.Manifest, File.ReadAllText(folder.Manifest).Replace(text, replacement, StringComparison.Ordinal));
        Assert.Contains(message, Assert.Throws<InputException>(() => RunManifest.Read(folder)).Message, StringComparison.Ordinal);
    }

    private static object Unusual(Type type, object? usual) =>
        type.IsEnum ? Enum.GetValues(type).Cast<object>().First(value => !value.Equals(usual))
        : type == typeof(bool) ? usual is not true
        : type == typeof(string) ? "a \"name\""
        : Convert.ChangeType(type == typeof(double) ? 1.0 / 3 : 37, type, null);

    private RunFolder Write(SamplerOptions sampler)
    {
        var folder = new RunFolder(scratch["."]);
        var posterior = new AutoregressivePosterior([new Variable("x", [2, 3], 0)]);
        var inputs = new StoredInputs(new([new DataFile("y", "data/y.csv")], ["n=3"]), new([], []), 1);
        new RunManifest(FitPlan.SettingsOf("model", posterior, new FitOptions { Sampler = sampler }), inputs).Write(folder);
        return folder;
    }
}
