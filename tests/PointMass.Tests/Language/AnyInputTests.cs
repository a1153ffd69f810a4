using CsCheck;
using PointMass.Graph;
using PointMass.Language;
using PointMass.Tests.Graph;

namespace PointMass.Tests.Language;

/// <summary>Any text gives a sound graph or a located error.</summary>
public class AnyInputTests
{
    private const int Cases = 5000;
    private const string Data = "n=3; y=1,NA,3; v=0.2,0.3,0.5; M=2x2:2,1,1,3; C=3x1:1,2,3; A=1x2x2:1,2,NA,4; one=1:1";

    private static readonly Gen<string> Name = Words("x z w n y v M C A one i");

    private static readonly Gen<string> Piece = Gen.OneOf(
        Name,
        Words("model data var for in if function nimbleCode T I dnorm dmulti sum length 0 1 2.5 1e9 1e . r"),
        Words("{ } ( ) [ ] , ; ~ <- = : + - * ^ %*% %_% < ! # /* */ \" ' \\ \n \r ()"),
        Gen.Char.Select(character => character.ToString()));

    private static readonly Gen<string> Expression = Gen.Recursive<string>((depth, inner) =>
    {
        var atom = Gen.OneOf(Words("0 1 2 3 -1 0.5 1e9 1e400 0/0 1:2 1:3 i n"), Words("n y v M C A one x z"));
        var subscripts = Gen.OneOf(inner, Gen.Const("")).Array[1, 2].Select(parts => string.Join(',', parts));
        return depth > 2 ? atom : Gen.Frequency(
            (8, atom),
            (2, Gen.Select(Name, subscripts, (name, parts) => $"{name}[{parts}]")),
            (1, Gen.Select(inner, subscripts, (array, parts) => $"({array})[{parts}]")),
            (2, Gen.Select(inner, Words("+ - * ^ : %*% > &&"), inner, (a, symbol, b) => $"({a} {symbol} {b})")),
            (2, Call("exp c sum prod mean sd sort rank order t diag inverse logdet length dim", inner, 1)),
            (1, Call("c max inprod rep pow", inner, 2)),
            (1, Call("ifelse interp.lin pnorm", inner, 3)));
    });

    [Fact]
    public void Any_run_of_tokens() =>
        Check(Gen.Select(Words("model{ x<-function(){ s<-' data{ #"), Piece.Array[0, 20], (start, pieces) =>
        start + string.Join(' ', pieces)));

    [Fact]
    public void Any_small_change_to_an_example()
    {
        var models = Directory.GetFiles(Repository.PathOf("examples"), "model.bug", SearchOption.AllDirectories).Order().Select(
            File.ReadAllText);
        Check(Gen.Select(Gen.OneOfConst([.. models]), Gen.Int[0, 9999], Gen.Int[0, 3], Piece, (text, at, cut, piece) =>
            text.Remove(at % (text.Length - 3), cut).Insert(at % (text.Length - 3), piece)));
    }

    [Fact]
    public void Any_grammatical_model()
    {
        var law = Gen.OneOf(
            Call("dpois dcat ddirch", Expression, 1),
            Call("dnorm dinterval dmnorm dmnorm.vcov dmulti dwish dinvwish", Expression, 2),
            Call("dmt dnormmix", Expression, 3),
            Expression.Select(bound => $"dexp(1) T({bound}, )"));
        var right = Gen.OneOf(Expression.Select(value => $"<- {value}"), law.Select(call => $"~ {call}"));
        var target = Gen.Select(
            Words("w w w w x z y v M one"),
            Gen.OneOf(Words("| | | [i] [] [,] [1:2] [i,1:3]"), Expression.Select(at => $"[{at}]")));
        var statement = Gen.Select(Gen.OneOf(Words("1 1 1 1:2"), Expression), target, right, (range, left, rest) =>
            $"for (i in {range}) {left.Item1}{left.Item2.Trim('|')} {rest}");
        Check(
            Gen.Select(Words("model model model var\tw[2,3];model data{q<-M}model"), statement.Array[1, 2], (start, statements) =>
            $"{start} {{ z ~ dpois(1); for (k in 1:2) x[k] ~ dnorm(z, 1)\n{string.Join('\n', statements)} }}"));
    }

    private static Gen<string> Words(string words) => Gen.OneOfConst(words.Split(' '));

    private static Gen<string> Call(string names, Gen<string> argument, int count) =>
        Gen.Select(Words(names), argument.Array[count], (name, arguments) => $"{name}({string.Join(", ", arguments)})");

    private static void Check(Gen<string> texts)
    {
        var (random, data) = (new PCG(1, 2023), TestModel.Data(Data));
        for (int i = 0; i < Cases; i++)
        {
            string text = texts.Generate(random, null, out _);
            var thrown = Record.Exception(() =>
            {
                var model = Parser.Parse(text, "m.bug");
                var graph = Unroller.Unroll(model, data);
                UnrollerTests.AssertSound(graph);
                Assert.All(new Observations(model, data, graph).Warnings(), warning => Assert.StartsWith("m.bug:", warning));
            });
            Assert.True(
                thrown is null || (thrown is InputException && thrown.Message.StartsWith("m.bug:", StringComparison.Ordinal)),
                $"{text}\n{thrown}");
        }
    }
}
