# Monk (1989). With ratings from 0 to 100, his formulas are
#   vigor  = (alert + 300 - sleepy - effort - weary) / 4
#   affect = (happy + calm + 200 - sad - tense) / 4
# which are means in which the reversed items count from the other end of the scale.
title: Global Vigor and Affect
range: [0, 10]
items: [alert, sad, tense, effort, happy, weary, calm, sleepy]
scores:
  vigor: {items: [alert, effort, weary, sleepy], reversed: [effort, weary, sleepy], factor: 10}
  affect: {items: [happy, calm, sad, tense], reversed: [sad, tense], factor: 10}
