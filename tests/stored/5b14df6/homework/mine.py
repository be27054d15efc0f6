from swablab.exercises import Choice, Number, Question, steps

QUESTIONS = {
    "cycle": Question(
        "The length of a cycle",
        "A clinic uses {{rate}} kits a day, and orders {{Q}} at a time. How many days is a cycle?",
        numbers={"rate": steps(5, 20, 0.5), "Q": range(100, 900, 10)},
        key=lambda rate, Q: Number(Q / rate, [(rate / Q, "That is orders a day.")]),
    ),
    "way": Question(
        "More or less?",
        "Deliveries fall short. Should the buyer order more or less?",
        key=lambda: Choice("more", {"less": "Short deliveries mean more orders."}),
    ),
}
