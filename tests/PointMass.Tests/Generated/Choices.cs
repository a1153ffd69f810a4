using PointMass.Numerics;

namespace PointMass.Tests.Generated;

/// <summary>
/// The named choices that make one model. Each follows from the seed and its own name, so any can be lowered while the others
/// stay as they are. The lowest is always the simplest.
/// </summary>
internal sealed class Choices(int seed, Dictionary<string, int>? lowered = null)
{
    private readonly Dictionary<string, int> made = new(lowered ?? []);

    public int Seed => seed;

    public int Number(string name, int count) =>
        made.TryGetValue(name, out int choice) ? choice : made[name] = (int)(count * Stream(name).Uniform());

    public T Of<T>(string name, params T[] options) => options[Math.Min(Number(name, options.Length), options.Length - 1)];

    /// <summary>True once in so many models.</summary>
    public bool Sometimes(string name, int onceIn = 4) => Number(name, onceIn) == onceIn - 1;

    public RandomStream Stream(string name) =>
        new(name.Aggregate(seed * 0x2545F4914F6CDD1D, (hash, letter) => (hash ^ letter) * 0x100000001B3));

    /// <summary>Lowers each choice in turn, as far as the model still fails. Sizes come first, so the rest is quick.</summary>
    public Choices Shrink(Func<Choices, bool> fails) => made.Keys.ToList().Aggregate(this, (best, name) =>
        Enumerable.Range(0, best.made[name]).Select(value => new Choices(seed, new(best.made) { [name] = value }))
            .FirstOrDefault(fails) ?? best);
}
