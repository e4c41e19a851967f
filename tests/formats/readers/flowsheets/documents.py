"""Looks into a converted plant file and its notices."""


def ends(document):
    return [f"{line['from']} > {line['to']}" for line in document["connections"]]


def sizes(document):
    return {item["id"]: (item["length"], item["width"], item["height"]) for item in document["equipment"]}


def said(notices, text):
    return any(text in notice for notice in notices)
